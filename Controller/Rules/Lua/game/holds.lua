-- Keeps a ball in a device, or the game at its next step.
local native = require "native"
local arguments = require "runtime.arguments"
local effects = require "runtime.effects"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

local SECOND = 1000 * timers.MILLISECOND

---The machine ends a hold after this, with a warning, if the script gave no time and has not released it.
local FORGOTTEN = 30 * SECOND

local holds = {}

---The timer that ends each hold, by the hold's number.
---@type table<integer, Timer>
local live = {}
local taken = 0

local Hold = objects.class("hold")
function Hold.methods.release(hold) owners.drop(hold.possession) end
Hold.methods.cancel = Hold.methods.release
function Hold.properties.active(hold) return hold.possession.owner ~= nil and native.hold_active(hold.possession.number) end

local function release(timer)
  timers.clear(timer)
  live[timer.number] = nil
  effects.act(native.hold_release, timer.number)
end

table.insert(tasks.on_failure, function(run)
  for _, timer in next, live do
    if timer.run == run then owners.drop(timer) end
  end
end)

---@param device integer? A ball device's index, or nil for the game.
---@param time Time?
---@return table hold
function holds.take(device, time)
  local length = arguments.optional_time(time)
  local timer = timers.new(tasks.owner(), owners.drop)
  taken = taken + 1
  timer.number, timer.run = taken, tasks.current().run
  if timer.owner then
    timer.undo, live[taken] = release, timer
    timers.set_after(timer, length or FORGOTTEN + SECOND)
    effects.act(native.hold_take, taken, device, length and length + SECOND or FORGOTTEN)
  end
  return objects.new(Hold, { possession = timer })
end

---@return boolean
function holds.any() return next(live) ~= nil end

return holds
