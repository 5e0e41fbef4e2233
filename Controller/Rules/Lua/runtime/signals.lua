-- Something that happens, and those who listen for it: by priority, then as registered.
local native = require "native"
local budget = require "runtime.budget"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

local MOST_POSTPONED = 2000
local AHEAD_OF_ALL = 0

---@class Signal
---@field listeners Listener[]
---@field shared boolean? A firing may be reading the list, so a change must copy it.
---@field on_empty function?

---@class Listener: Possession
---@field signal Signal
---@field priority number
---@field order integer
---@field hear fun(self: Listener, ...)
---@field handler function?

local signals = {
  ---Set for rules that are being unloaded, whose handlers must not run again.
  is_muted = false,
}
local listeners_made = 0

---@return Signal
function signals.new() return { listeners = {} } end

local function slot_for(listeners, listener)
  local low, high = 1, #listeners + 1
  while low < high do
    local middle = (low + high) // 2
    local other = listeners[middle]
    if other.priority > listener.priority or (other.priority == listener.priority and other.order < listener.order) then
      low = middle + 1
    else
      high = middle
    end
  end
  return low
end

local function own_list(signal)
  if signal.shared then signal.listeners, signal.shared = table.move(signal.listeners, 1, #signal.listeners, 1, {}), false end
  return signal.listeners
end

local function remove(listener)
  local signal = listener.signal
  local listeners = own_list(signal)
  table.remove(listeners, slot_for(listeners, listener))
  if not listeners[1] and signal.on_empty then signal.on_empty() end
end

---`hear` is the runtime's own code: it runs outside any task.
---@param signal Signal
---@param owner Owner
---@param hear fun(listener: Listener, ...)
---@param priority number?
---@return Listener
function signals.listen(signal, owner, hear, priority)
  listeners_made = listeners_made + 1
  local listener = { signal = signal, hear = hear, priority = priority or owner.priority, order = listeners_made, undo = remove }
  if owners.adopt(owner, listener) then
    local listeners = own_list(signal)
    table.insert(listeners, slot_for(listeners, listener), listener)
  end
  return listener
end

local function start_handler(listener, ...) tasks.start(listener.owner, listener.handler, nil, ...) end

---@param signal Signal
---@param owner Owner
---@param handler function
---@param priority number?
---@return Listener
function signals.handle(signal, owner, handler, priority)
  local listener = signals.listen(signal, owner, start_handler, priority)
  listener.handler = handler
  return listener
end

-- Listeners whose turn came in a step that had already done its share of work. They go before any timer.
local postponed, first, last = {}, 1, 0

local catch_up = timers.new(owners.root, function(timer)
  while first <= last and not native.step_is_full() do
    local call = postponed[first]
    postponed[first], first = nil, first + 1
    if call[1].owner then call[1].hear(table.unpack(call, 1, call.n)) end
  end
  if first <= last then timers.set_at(timer, AHEAD_OF_ALL) end
end)

local function postpone(...)
  if last - first >= MOST_POSTPONED then
    return native.report("rules/main.lua", 0, "the rules are too slow to keep up, so some handlers were skipped")
  end
  last = last + 1
  postponed[last] = table.pack(...)
  if not catch_up.slot then timers.set_at(catch_up, AHEAD_OF_ALL) end
end

---Tells those who were listening when it began, and still are.
---@param signal Signal
function signals.fire(signal, ...)
  if signals.is_muted then return end
  local listeners, is_nested = signal.listeners, tasks.current() ~= nil
  signal.shared = true
  for i = 1, #listeners do
    local listener = listeners[i]
    if is_nested and budget.overrun() then return end
    if listener.owner and listener.owner.running then
      if not is_nested and (native.step_is_full() or first <= last) then postpone(listener, ...) else listener:hear(...) end
    end
  end
end

return signals
