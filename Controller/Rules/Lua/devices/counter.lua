local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"
local events = require "runtime.events"
local objects = require "runtime.objects"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"

local Counter = devices.class("counter")

function Counter.properties.count(counter) return effects.read(counter, "count", native.counter_count(counter.index)) end

function Counter.methods.reset(counter)
  effects.assume(counter, "count", 0)
  effects.once(native.counter_reset, counter.index)
end

---@param handler fun(counter: table, pulses: integer)
function Counter.methods.on_count(counter, handler) return events.handle(counter.signal, handler) end

---Counts from now. A burst that holds several lots calls the handler once, with how many.
---@param pulses integer
---@param handler fun(counter: table, lots: integer)
function Counter.methods.on_every(counter, pulses, handler)
  local lot, owner, spare = arguments.integer(pulses, "a number of pulses", 1, 1000000000), tasks.owner(), 0
  arguments.handler(handler)
  return objects.handle(signals.listen(counter.signal, owner, function(_, object, added)
    local lots = (spare + added) // lot
    spare = (spare + added) % lot
    if lots > 0 then tasks.start(owner, handler, nil, object, lots) end
  end))
end

local counters = devices.create(Counter, function(counter) counter.signal = signals.new() end)

require("runtime.entries").counter_advanced = function(index, pulses)
  signals.fire(counters[index].signal, counters[index].object, pulses)
end
