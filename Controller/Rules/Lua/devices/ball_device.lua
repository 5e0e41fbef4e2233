local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"
local holds = require "game.holds"
local objects = require "runtime.objects"

local MOST_BALLS = 1000

local Device = devices.class("ball_device")

function Device.properties.count(device) return native.ball_device_count(device.index) end
function Device.properties.locked(device) return native.ball_device_locked(device.index) end
function Device.properties.capacity(device) return native.ball_device_capacity(device.index) end
function Device.properties.stuck(device) return native.ball_device_stuck(device.index) end

---@param time Time?
function Device.methods.hold(device, time) return holds.take(device.index, time) end

---@param options { serve: boolean? }?
---@return boolean done, string? reason
function Device.methods.lock(device, options)
  return effects.request(native.ball_device_lock, device.index, arguments.options(options, { "serve" }).serve ~= false)
end

---@param count integer?
---@return integer released
function Device.methods.release(device, count)
  local before = native.ball_device_locked(device.index)
  effects.request(native.ball_device_release, device.index, arguments.integer(count or MOST_BALLS, "a count", 0, MOST_BALLS))
  return before - native.ball_device_locked(device.index)
end

---@param to table|"playfield"|nil
---@return boolean done, string? reason
function Device.methods.eject(device, to)
  local target = objects.state_of(to)
  local name = target and target.class == Device and target.name or to and arguments.text(to, "a ball device, or its name")
  return effects.request(native.ball_device_eject, device.index, name)
end

devices.relay(Device, "on_enter", "ball_entered", "signal")
devices.relay(Device, "on_eject", "ball_ejected")
devices.create(Device)
