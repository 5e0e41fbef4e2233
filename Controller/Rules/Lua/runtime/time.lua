-- `wait`, `after`, `every` and `now`.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

local function wake(timer) tasks.wake(timer.task) end

---@param time Time
function api.wait(time)
  local delay = arguments.time(time)
  local task, wait = tasks.prepare_wait()
  local timer = timers.new(wait, wake)
  timer.task = task
  timers.set_after(timer, delay)
  coroutine.yield(tasks.WAITING)
end

---@param time Time
---@param handler function
function api.after(time, handler)
  local delay, owner = arguments.time(time), tasks.owner()
  arguments.handler(handler)
  local timer = timers.new(owner, function(timer)
    owners.drop(timer)
    tasks.start(owner, handler)
  end)
  timers.set_after(timer, delay)
  return objects.handle(timer)
end

---Keeps to its beat however late a step is. A beat is skipped if it was missed, or if the last run is still waiting.
---@param time Time
---@param handler function
function api.every(time, handler)
  local period, owner = math.max(arguments.time(time), timers.MILLISECOND), tasks.owner()
  arguments.handler(handler)
  local timer, is_running

  local function ended(fault)
    is_running = false
    -- A runaway would take its whole budget again on every beat.
    if fault and fault.overran then owners.drop(timer) end
  end

  timer = timers.new(owner, function()
    timers.set_at(timer, timer.due + ((native.now() - timer.due) // period + 1) * period)
    if is_running then return end
    is_running = true
    tasks.start(owner, handler, ended)
  end)
  timers.set_after(timer, period)
  return objects.handle(timer)
end

---@return integer milliseconds Since the machine started.
function api.now() return native.now() // timers.MILLISECOND end
