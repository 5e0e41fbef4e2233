-- Modes. Each time one starts it gets a new owner, so nothing is left over from the time before.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"
local events = require "runtime.events"
local layers = require "runtime.layers"
local objects = require "runtime.objects"
local order = require "sandbox.order"
local owners = require "runtime.owners"
local place = require "runtime.place"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"

local OPTIONS = { "priority", "start_on", "stop_on" }
local DEFAULT_PRIORITY = 100

---@class Mode: State
---@field priority integer
---@field body function
---@field start_on Thing[]
---@field stop_on Thing[]
---@field arguments table? What it was last started with.
---@field start_order integer?
---@field home Owner Lasts as long as the mode is defined.
---@field run Owner? Lasts from a start to the next stop.

local modes = {}

---@type table<string, table>
local by_name = {}
local starts = 0

local Mode = objects.class("mode", true)

local function is_running(mode) return mode.run ~= nil and mode.run.running end

local function stop(mode)
  if not is_running(mode) then return end
  owners.drop(mode.run)
  signals.fire(mode.on_stopped, mode.object)
  events.raise("mode_stopped", mode.name)
end

local function start(mode, ...)
  if is_running(mode) or not mode.home.running then return end
  local run = owners.new(mode.home, mode.priority)
  run.mode, mode.run = mode.name, run
  starts = starts + 1
  mode.arguments, mode.start_order = table.pack(...), starts
  layers.of(run)

  -- Last of all, so that the mode's own handlers hear the event that stops it.
  for _, thing in ipairs(mode.stop_on) do
    signals.listen(events.signal_of(thing), run, function() stop(mode) end, -math.huge)
  end
  if not effects.is_resuming then
    signals.fire(mode.on_started, mode.object)
    events.raise("mode_started", mode.name)
  end
  if not run.running then return end

  -- A mode that failed half way would leave its lights on with nothing to end it.
  tasks.start(run, mode.body, function(fault)
    if fault and mode.run == run then stop(mode) end
  end, mode.object, ...)
end

function Mode.methods.start(mode, ...)
  tasks.check_depth()
  start(mode, ...)
end

function Mode.methods.stop(mode)
  tasks.check_depth()
  stop(mode)
end

Mode.properties.running = is_running
function Mode.properties.name(mode) return mode.name end
function Mode.properties.priority(mode) return mode.priority end
function Mode.properties.started(mode) return mode.started end
function Mode.properties.stopped(mode) return mode.stopped end

---@param name string
---@param options { priority: integer?, start_on: Thing|Thing[]?, stop_on: Thing|Thing[]? }?
---@param body fun(self: table, ...)
local function define(_, name, options, body)
  if body == nil and type(options) == "function" then options, body = nil, options end
  name, options = arguments.text(name, "the mode's name"), arguments.options(options, OPTIONS)
  if rawget(by_name, name) then place.fail('there is already a mode "%s"; give this one another name', name) end
  local mode = {
    name = name,
    priority = arguments.integer(options.priority or DEFAULT_PRIORITY, "a priority", -1000000, 1000000),
    start_on = events.things(options.start_on or {}),
    stop_on = events.things(options.stop_on == nil and "ball_ended" or options.stop_on or {}),
    body = arguments.handler(body),
    home = owners.new(tasks.owner()),
  }
  mode.started, mode.on_started = events.moment(name .. " started")
  mode.stopped, mode.on_stopped = events.moment(name .. " stopped")
  local object = objects.new(Mode, mode)
  if not mode.home.running then return object end

  owners.defer(mode.home, function() by_name[name] = nil end)
  by_name[name] = object
  for _, thing in ipairs(mode.start_on) do
    -- A mode that lasts for a ball is not started by a finger on the playfield between games, or by a tilted ball.
    local needs_play = options.stop_on == nil and type(thing) ~= "string" and objects.state_of(thing).index ~= nil
    signals.listen(events.signal_of(thing), mode.home, function(_, ...)
      if not needs_play or native.game_in_play() then start(mode, ...) end
    end, mode.priority)
  end
  return object
end

api.mode = devices.directory("mode", by_name, { __call = define })

---@param name string
---@return Mode?
function modes.find(name) return objects.state_of(rawget(by_name, name)) end

---@return Mode[] all Those that have been started come last, in the order in which they were.
function modes.all()
  local all = {}
  for _, object in order.next, by_name do all[#all + 1] = objects.state_of(object) end
  table.sort(all, function(a, b)
    if a.start_order ~= b.start_order then return (a.start_order or 0) < (b.start_order or 0) end
    return a.name < b.name
  end)
  return all
end

modes.start, modes.is_running = start, is_running

require("runtime.entries").running_modes = function()
  local running = {}
  for _, mode in ipairs(modes.all()) do
    if is_running(mode) then running[#running + 1] = { mode.name, mode.priority } end
  end
  return running
end

return modes
