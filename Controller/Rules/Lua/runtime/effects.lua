-- What scripts do to the machine. While new rules are loading it is only noted, so that rules which turn out to be
-- broken have done nothing.
local native = require "native"
local place = require "runtime.place"

local effects = {
  ---True while a reload starts the running modes again. What they did once, such as scoring, is not done twice.
  is_resuming = false,
}

local noted, assumed = {}, {}

local function perform(warns, action, ...)
  if noted then
    local file, line = place.here()
    noted[#noted + 1] = { file = warns and file, line = line, action = action, arguments = table.pack(...) }
    return true
  end
  local refusal = action(...)
  if not refusal then return true end
  if warns then
    local file, line = place.here()
    native.warn(file, line, refusal)
  end
  return false, refusal
end

---Puts a device in a state. A refusal is logged.
---@param action function A native function, which returns nothing or the reason why it refused.
---@return boolean done, string? reason
function effects.act(action, ...) return perform(true, action, ...) end

---Does something that happens once, such as a pulse. A refusal is logged.
---@return boolean done, string? reason
function effects.once(action, ...)
  if effects.is_resuming then return true end
  return perform(true, action, ...)
end

---Like `once`, where "no" is an everyday answer, as when no ball is free.
---@return boolean done, string? reason
function effects.request(action, ...)
  if effects.is_resuming then return true end
  return perform(false, action, ...)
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
    if refusal and effect.file then native.warn(effect.file, effect.line, refusal) end
  end
end

return effects
