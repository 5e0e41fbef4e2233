require("runtime.devices").create(require("devices.switchable")("autofire"))
