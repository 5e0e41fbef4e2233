require("runtime.devices").create(require("devices.switchable")("flipper"))
