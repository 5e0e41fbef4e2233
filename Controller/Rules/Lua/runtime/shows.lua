-- A show is a function with a light layer of its own, which goes when the function returns.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local layers = require "runtime.layers"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local place = require "runtime.place"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

local Show = objects.class("show")
function Show.methods.cancel(show) owners.drop(show.run) end
Show.methods.stop = Show.methods.cancel
function Show.properties.active(show) return show.run.running end

---@param options { priority: integer?, time: Time? }?
---@param body function
---@return table show
local function play(options, body)
  if body == nil then options, body = nil, options end
  options, body = arguments.options(options, { "priority", "time" }), arguments.handler(body)
  local priority = options.priority and arguments.integer(options.priority, "a priority", -1000000, 1000000)
  local length = arguments.optional_time(options.time)
  tasks.check_depth()

  local run = owners.new(tasks.owner(), priority)
  local show = { run = run, signal = signals.new(), is_over = not run.running }
  local object = objects.new(Show, show)
  if show.is_over then return object end

  owners.defer(run, function()
    show.is_over = true
    signals.fire(show.signal, object)
  end)
  layers.of(run)
  local function stop() owners.drop(run) end
  if length then timers.set_after(timers.new(run, stop), length) end
  local file, line = place.here()
  tasks.start(run, body, function(fault)
    -- A ready-made show has no line of the builder's but the one that began it.
    if fault and fault.line == 0 then fault.file, fault.line = file, line end
    stop()
  end)
  return object
end

---Waits for the next whole multiple of `time` on the machine's clock, which keeps all shows in step.
---@param time Time
---@return integer beat Its number.
local function beat(time)
  local period = math.max(arguments.time(time), timers.MILLISECOND)
  local task, wait = tasks.prepare_wait()
  timers.set_at(timers.new(wait, function() tasks.wake(task) end), (native.now() // period + 1) * period)
  coroutine.yield(tasks.WAITING)
  return native.now() // period
end

local functions = require("library.shows")(play, beat)
functions.beat = beat
api.show = objects.namespace("show", functions, nil, play)
