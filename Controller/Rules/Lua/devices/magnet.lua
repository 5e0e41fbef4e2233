local native = require "native"
local arguments = require "runtime.arguments"
local claims = require "runtime.claims"
local devices = require "runtime.devices"
local effects = require "runtime.effects"

local Magnet = devices.class("magnet")

claims.define(Magnet, "enable", "disable", {
  property = "enabled", is_on = native.magnet_enabled, turn_on = native.magnet_enable, turn_off = native.magnet_disable,
  is_harmless = true,
})

claims.define(Magnet, "grab", "release", {
  property = "grabbing", is_on = native.magnet_grabbing, turn_on = native.magnet_grab, turn_off = native.magnet_release,
}, arguments.optional_time)

function Magnet.methods.fling(magnet) effects.once(native.magnet_fling, magnet.index) end

devices.relay(Magnet, "on_grab", "magnet_grabbed", "signal")
devices.create(Magnet)
