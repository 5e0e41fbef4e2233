require("devices.switchable")("autofire", "switch")
