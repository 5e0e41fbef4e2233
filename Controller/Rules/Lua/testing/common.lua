-- What the test helpers share.
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local objects = require "runtime.objects"

local LOOK_INTERVAL = 10

local common = {}

---@param kind string
---@return Device
function common.device(object, kind)
  local state = objects.state_of(object)
  if not state or state.class.kind ~= kind then arguments.refuse("a " .. kind, object) end
  return state
end

---Lets time pass until the condition holds.
---@param condition fun(): any
---@param patience integer In milliseconds.
---@return boolean held
function common.eventually(condition, patience)
  local deadline = api.now() + patience
  while not condition() do
    if api.now() >= deadline then return false end
    api.wait(LOOK_INTERVAL)
  end
  return true
end

return common
