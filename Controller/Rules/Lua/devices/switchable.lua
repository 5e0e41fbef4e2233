-- Flippers and autofires. The game turns them on and off with each ball, so no mode owns their state.
local native = require "native"
local devices = require "runtime.devices"
local effects = require "runtime.effects"

---@param kind string
---@param trigger string The property that gives its switch.
return function(kind, trigger)
  local class = devices.class(kind)
  local is_enabled, switch_of = native[kind .. "_enabled"], native[kind .. "_switch"]

  local function set(device, enabled)
    effects.assume(device, "enabled", enabled)
    effects.act(native[kind .. (enabled and "_enable" or "_disable")], device.index)
  end

  class.properties[trigger] = function(device) return switch_of(device.index) end
  function class.properties.enabled(device) return effects.read(device, "enabled", is_enabled(device.index)) end
  function class.methods.enable(device) set(device, true) end
  function class.methods.disable(device) set(device, false) end
  devices.create(class)
end
