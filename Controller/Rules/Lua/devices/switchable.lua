-- What flippers, autofires and the like have in common: they work by themselves while they are enabled.
local native = require "native"
local devices = require "runtime.devices"
local effects = require "runtime.effects"

---@param kind string
---@return Class
return function(kind)
  local class = devices.class(kind)
  local is_enabled, enable = native[kind .. "_enabled"], native[kind .. "_enable"]

  local function set(device, enabled)
    effects.assume(device, "enabled", enabled)
    effects.act(enable, device.index, enabled)
  end

  function class.properties.enabled(device) return effects.read(device, "enabled", is_enabled(device.index)) end
  function class.methods.enable(device) set(device, true) end
  function class.methods.disable(device) set(device, false) end
  return class
end
