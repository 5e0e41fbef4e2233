-- A heap of timers behind the host's one alarm. Times are in ticks of 100 ns. Timers due together ring in the order set.
local native = require "native"
local owners = require "runtime.owners"

---@class Timer: Possession
---@field due integer
---@field order integer
---@field slot integer?
---@field ring fun(self: Timer)

local timers = { MILLISECOND = 10000 }

---@type Timer[]
local heap = {}
local timers_set = 0
local alarm

local function is_before(a, b) return a.due < b.due or (a.due == b.due and a.order < b.order) end

local function settle(timer, slot)
  while slot > 1 and is_before(timer, heap[slot // 2]) do
    local parent = heap[slot // 2]
    heap[slot], parent.slot, slot = parent, slot, slot // 2
  end
  while true do
    local child, right = heap[2 * slot], heap[2 * slot + 1]
    if right and is_before(right, child) then child = right end
    if not child or not is_before(child, timer) then break end
    local below = child.slot
    heap[slot], child.slot, slot = child, slot, below
  end
  heap[slot], timer.slot = timer, slot
end

---@param timer Timer
function timers.clear(timer)
  local slot, last = timer.slot, heap[#heap]
  if not slot then return end
  heap[#heap], timer.slot = nil, nil
  if last ~= timer then settle(last, slot) end
end

---@param timer Timer
---@param due integer
function timers.set_at(timer, due)
  timers.clear(timer)
  if not timer.owner then return end
  timers_set = timers_set + 1
  timer.due, timer.order = due, timers_set
  settle(timer, #heap + 1)
  if not alarm or due < alarm then
    alarm = due
    native.set_alarm(due)
  end
end

---A delay is at least a millisecond, so that a script that keeps setting timers lets time pass.
---@param timer Timer
---@param delay integer
function timers.set_after(timer, delay)
  timers.set_at(timer, native.now() + math.max(delay, timers.MILLISECOND))
end

---@param owner Owner
---@param ring fun(timer: Timer)
---@return Timer
function timers.new(owner, ring)
  local timer = { ring = ring, undo = timers.clear }
  owners.adopt(owner, timer)
  return timer
end

-- What does not fit in this step waits for the next.
require("runtime.entries").ring = function()
  local now = native.now()
  while heap[1] and heap[1].due <= now and not native.step_is_full() do
    local timer = heap[1]
    timers.clear(timer)
    timer:ring()
  end
  alarm = heap[1] and (heap[1].due > now and heap[1].due or now + timers.MILLISECOND)
  native.set_alarm(alarm)
end

return timers
