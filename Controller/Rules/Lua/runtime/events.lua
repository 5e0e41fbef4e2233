-- Named events, and the other things that can be listened for: `on`, `emit` and `wait_for`.
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

---@alias Thing string|table An event's name, a switch, or something that another object offers, such as `mode.stopped`.

local events = {}

---@type table<string, Signal>
local named = {}

local Moment = objects.class("event")

---A signal that scripts can pass to `on` and `wait_for`.
---@param name string
---@return table object, Signal signal
function events.moment(name)
  local signal = signals.new()
  return objects.new(Moment, { name = name, signal = signal }), signal
end

---Checks all of them before anything listens to any.
---@param things Thing|Thing[]
---@return Thing[]
function events.things(things)
  local list = objects.list(things)
  for i = 1, math.max(#list, things == nil and 1 or 0) do
    local state = objects.state_of(list[i])
    if type(list[i]) ~= "string" and not (state and state.signal) then
      arguments.refuse("a switch, an event's name or a list of them", list[i])
    end
  end
  return list
end

---@param thing Thing
---@return Signal
function events.signal_of(thing)
  if type(thing) ~= "string" then return objects.state_of(thing).signal end
  if not named[thing] then
    named[thing] = signals.new()
    named[thing].on_empty = function() named[thing] = nil end
  end
  return named[thing]
end

---@param name string
function events.raise(name, ...)
  local signal = named[name]
  if signal then signals.fire(signal, ...) end
end

---What the runtime does with each of the machine's events, before the scripts hear of it and after.
---@type table<string, function>, table<string, function>
events.before, events.after = {}, {}

require("runtime.entries").raise = function(name, ...)
  if events.before[name] then events.before[name](...) end
  events.raise(name, ...)
  if events.after[name] then events.after[name](...) end
end

---@param signal Signal
---@param handler function
---@return table handle
function events.handle(signal, handler)
  return objects.handle(signals.handle(signal, tasks.owner(), arguments.handler(handler)))
end

---@param things Thing|Thing[]
---@param handler function
function api.on(things, handler)
  local list = events.things(things)
  arguments.handler(handler)
  if #list == 1 then return events.handle(events.signal_of(list[1]), handler) end
  local owner, group = tasks.owner(), owners.new(tasks.owner())
  for _, thing in ipairs(list) do
    signals.listen(events.signal_of(thing), group, function(_, ...) tasks.start(owner, handler, nil, ...) end)
  end
  return objects.handle(group)
end

---@param name string
function api.emit(name, ...)
  tasks.check_depth()
  events.raise(arguments.text(name, "an event's name"), ...)
end

---@param things Thing|Thing[]
---@param timeout Time?
---@return Thing? first, any ...
function api.wait_for(things, timeout)
  local list, delay = events.things(things), arguments.optional_time(timeout)
  for _, thing in ipairs(list) do
    if type(thing) ~= "string" and objects.state_of(thing).is_over then return thing end
  end
  local task, wait = tasks.prepare_wait()
  for _, thing in ipairs(list) do
    signals.listen(events.signal_of(thing), wait, function(_, ...)
      if type(thing) ~= "string" and rawequal((...), thing) then tasks.wake(task, ...) else tasks.wake(task, thing, ...) end
    end)
  end
  if delay then timers.set_after(timers.new(wait, function() tasks.wake(task, nil) end), delay) end
  return coroutine.yield(tasks.WAITING)
end

return events
