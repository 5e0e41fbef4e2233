-- What scripts do to the machine. While new rules are loading it is only noted, so that rules which turn out to be
-- broken have done nothing.
local native = require "native"
local place = require "runtime.place"

local effects = {}

local noted, assumed = {}, {}

---@param action function A native function, which returns nothing or the reason why it refused.
---@return boolean done, string? reason
function effects.act(action, ...)
  if noted then
    local file, line = place.here()
    noted[#noted + 1] = { file = file, line = line, action = action, arguments = table.pack(...) }
    return true
  end
  local refusal = action(...)
  if not refusal then return true end
  local file, line = place.here()
  native.warn(file, line, refusal)
  return false, refusal
end

---Lets a loading script read back a property that it has changed.
---@param state State
---@param property string
function effects.assume(state, property, value)
  if not assumed then return end
  assumed[state] = assumed[state] or {}
  assumed[state][property] = { value }
end

---@param state State
---@param property string
function effects.read(state, property, actual)
  local box = assumed and assumed[state] and assumed[state][property]
  if box then return box[1] end
  return actual
end

function effects.commit()
  local all = noted
  noted, assumed = nil, nil
  for _, effect in ipairs(all) do
    local refusal = effect.action(table.unpack(effect.arguments, 1, effect.arguments.n))
    if refusal then native.warn(effect.file, effect.line, refusal) end
  end
end

return effects
