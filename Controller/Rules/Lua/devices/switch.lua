local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local events = require "runtime.events"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

local Switch = devices.class("switch")

function Switch.properties.active(switch) return native.switch_active(switch.index) end

function Switch.properties.released(switch) return switch.released end

---@param handler fun(switch: table)
function Switch.methods.on_hit(switch, handler) return events.handle(switch.signal, handler) end

---@param handler fun(switch: table)
function Switch.methods.on_release(switch, handler) return events.handle(switch.on_released, handler) end

---@param time Time
---@param handler fun(switch: table)
function Switch.methods.on_held(switch, time, handler)
  local delay, owner = arguments.time(time), tasks.owner()
  arguments.handler(handler)
  local watch = owners.new(owner)
  local timer = timers.new(watch, function() tasks.start(owner, handler, nil, switch.object) end)
  signals.listen(switch.signal, watch, function() timers.set_after(timer, delay) end)
  signals.listen(switch.on_released, watch, function() timers.clear(timer) end)
  return objects.handle(watch)
end

local switches = devices.create(Switch, function(switch)
  switch.signal = signals.new()
  switch.released, switch.on_released = events.moment(switch.name .. " released")
end)

require("runtime.entries").switched = function(index, active)
  local switch = switches[index]
  signals.fire(active and switch.signal or switch.on_released, switch.object)
end
