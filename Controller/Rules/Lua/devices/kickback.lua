local native = require "native"
local claims = require "runtime.claims"
local devices = require "runtime.devices"

local Kickback = devices.class("kickback")

function Kickback.properties.switch(kickback) return native.kickback_switch(kickback.index) end

claims.define(Kickback, "enable", "disable", {
  property = "enabled", is_on = native.kickback_enabled, turn_on = native.kickback_enable, turn_off = native.kickback_disable,
  is_harmless = true,
})

devices.relay(Kickback, "on_fire", "kickback_fired", "signal")
devices.create(Kickback)
