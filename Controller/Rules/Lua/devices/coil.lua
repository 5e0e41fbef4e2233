local native = require "native"
local arguments = require "runtime.arguments"
local claims = require "runtime.claims"
local devices = require "runtime.devices"
local effects = require "runtime.effects"

local Coil = devices.class("coil")

---@param time Time?
---@return boolean done, string? reason
function Coil.methods.pulse(coil, time) return effects.once(native.coil_pulse, coil.index, arguments.optional_time(time)) end

claims.define(Coil, "hold", "release", {
  property = "held", is_on = native.coil_held, turn_on = native.coil_hold, turn_off = native.coil_release,
})

devices.create(Coil)
