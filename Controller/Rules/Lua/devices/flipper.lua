require("devices.switchable")("flipper", "button")
