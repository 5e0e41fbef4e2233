local native = require "native"
local arguments = require "runtime.arguments"
local claims = require "runtime.claims"
local devices = require "runtime.devices"

local Diverter = devices.class("diverter")

claims.define(Diverter, "open", "close", {
  property = "is_open", is_on = native.diverter_is_open, turn_on = native.diverter_open, turn_off = native.diverter_close,
}, arguments.optional_time)

devices.create(Diverter)
