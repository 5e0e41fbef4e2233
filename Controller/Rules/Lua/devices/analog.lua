local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local events = require "runtime.events"
local objects = require "runtime.objects"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"

local Analog = devices.class("analog")

function Analog.properties.value(analog) return native.analog_value(analog.index) end

function Analog.properties.raw(analog) return native.analog_level(analog.index) end

function Analog.properties.known(analog) return native.analog_known(analog.index) end

---@param handler fun(analog: table, value: number)
function Analog.methods.on_change(analog, handler) return events.handle(analog.signal, handler) end

---Where a value is found is no crossing. After one, the value must come back by the hysteresis, or to its end.
---@param sign 1|-1 The direction of the crossing.
local function on_crossing(analog, threshold, handler, sign)
  local least, most, hysteresis = native.analog_scale(analog.index)
  local mark, owner = sign * arguments.number(threshold, "a threshold", least, most), tasks.owner()
  local rearm = math.max(mark - hysteresis, sign > 0 and least or -most)
  arguments.handler(handler)

  local armed
  if native.analog_known(analog.index) then armed = sign * native.analog_value(analog.index) < mark end
  return objects.handle(signals.listen(analog.signal, owner, function(_, object, value)
    if armed == nil then
      armed = sign * value < mark
    elseif armed and sign * value >= mark then
      armed = false
      tasks.start(owner, handler, nil, object, value)
    elseif sign * value <= rearm and sign * value < mark then
      armed = true
    end
  end))
end

---@param threshold number
---@param handler fun(analog: table, value: number)
function Analog.methods.on_above(analog, threshold, handler) return on_crossing(analog, threshold, handler, 1) end

---@param threshold number
---@param handler fun(analog: table, value: number)
function Analog.methods.on_below(analog, threshold, handler) return on_crossing(analog, threshold, handler, -1) end

local analogs = devices.create(Analog, function(analog) analog.signal = signals.new() end)

require("runtime.entries").analog_changed = function(index)
  signals.fire(analogs[index].signal, analogs[index].object, native.analog_value(index))
end
