-- Runs each handler in a coroutine from a pool, so that any of them may wait, and one that fails harms no other.
local native = require "native"
local budget = require "runtime.budget"
local owners = require "runtime.owners"
local place = require "runtime.place"
local text = require "sandbox.text"

local resume, yield = coroutine.resume, coroutine.yield

local DEEPEST = 20
local MOST_IDLE = 32
local ENDED = {}

---@class Fault
---@field file string
---@field line integer
---@field message string
---@field overran boolean

---@class Task
---@field thread thread
---@field owner Owner
---@field handler function
---@field run integer Tells this use of the coroutine from its others.
---@field wait Owner? What it is waiting on.
---@field ended (fun(fault: Fault?): boolean?)? Returns true if it has told of the fault itself.

local tasks = {
  ---What a waiting task yields. The script's own coroutines pass it on.
  WAITING = {},
  ---Called with the `run` of each task that fails.
  ---@type fun(run: integer)[]
  on_failure = {},
  allowance = budget.handler,
  failures = 0,
}

---@type Task?
local current
local depth, runs = 0, 0
local idle = {}
local has_reported_overrun, last_handler

---@return Fault
local function explain(raised)
  local shown, message = true, raised
  if type(raised) ~= "string" and not budget.overrun() then shown, message = pcall(text.inspect, raised) end
  local verdict = budget.overrun()
  local file, line, rest = place.split(verdict or shown and message or "an error that cannot be shown")
  local field = string.match(rest, "^attempt to perform arithmetic on a nil value %(field '([%w_]+)'%)$")
  if field then rest = rest .. "; if it is the player's, give it a start with game.player_defaults { " .. field .. " = 0 }" end
  return { file = file, line = line, message = rest, overran = verdict ~= nil }
end

local function call(handler, ...)
  local ok, fault = xpcall(handler, explain, ...)
  -- Lua calls no message handler when it is refused memory.
  if not ok then return type(fault) == "table" and fault or explain(fault) end
end

local function work()
  local fault
  while true do fault = call(yield(ENDED, fault)) end
end

local function finish(task, fault)
  local ended, run = task.ended, task.run
  if task.wait then owners.drop(task.wait) end
  task.owner, task.handler, task.ended, task.wait = nil, nil, nil, nil
  if not fault and #idle < MOST_IDLE then idle[#idle + 1] = task end
  if fault then
    tasks.failures = tasks.failures + 1
    for _, undo in ipairs(tasks.on_failure) do undo(run) end
  end
  if ended and ended(fault) or not fault then return end

  -- Handlers that called the runaway share its budget and end with it, but are not to blame.
  if not (fault.overran and has_reported_overrun) then native.report(fault.file, fault.line, fault.message) end
  has_reported_overrun = has_reported_overrun or fault.overran
end

---Runs a task until it ends or waits. The outermost one starts a fresh budget.
---@param task Task
function tasks.resume(task, ...)
  local outer = current
  if not outer then
    has_reported_overrun, last_handler = false, task.handler
    budget.begin(tasks.allowance)
  end
  current, depth, place.handler = task, depth + 1, task.handler
  local alive, state, fault = resume(task.thread, ...)
  if not alive then fault = explain(state) end
  current, depth, place.handler = outer, depth - 1, outer and outer.handler
  if not outer then budget.begin(budget.unlimited) end
  if state ~= tasks.WAITING then finish(task, fault) end
end

---@param owner Owner
---@param handler function
---@param ended (fun(fault: Fault?): boolean?)?
function tasks.start(owner, handler, ended, ...)
  local task = idle[#idle]
  if task then
    idle[#idle] = nil
  else
    task = { thread = budget.create_coroutine(work) }
    resume(task.thread)
  end
  runs = runs + 1
  task.owner, task.handler, task.ended, task.run = owner, handler, ended, runs
  tasks.resume(task, handler, ...)
end

---Call it before anything that runs other handlers at once.
function tasks.check_depth()
  if depth >= DEEPEST then
    place.fail("handlers have set each other off %d deep; look for an event or a mode that leads back to itself", DEEPEST)
  end
end

---Gives the running task an owner for what it is about to wait on.
---@return Task task, Owner wait
function tasks.prepare_wait()
  if not coroutine.isyieldable() then place.fail("a script cannot wait here, inside a function that Lua's library has called") end
  if current.wait then owners.drop(current.wait) end
  current.wait = owners.new(current.owner)
  return current, current.wait
end

---@param task Task
function tasks.wake(task, ...)
  owners.drop(task.wait)
  task.wait = nil
  tasks.resume(task, ...)
end

---@return Task?
function tasks.current() return current end

---@return Owner
function tasks.owner() return current and current.owner or owners.root end

require("runtime.entries").blame = function(message)
  local file, line = place.of(last_handler)
  native.report(file, line, message)
end

return tasks
