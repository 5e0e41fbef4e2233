-- Modes that run against the clock.
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local parts = require "library.parts"
local players = require "game.players"
local timers = require "runtime.timers"

local display, emit = api.display, api.emit

local HURRY_UP_TICK = 100

local function milliseconds(time) return arguments.time(time) // timers.MILLISECOND end

local function mode_options(options)
  return { priority = options.priority, start_on = options.start_on, stop_on = options.stop_on }
end

---A name such as "super_jets" as "Super jets".
local function label_of(name, options)
  return options.label or (string.gsub(string.gsub(name, "_", " "), "^%l", string.upper))
end

local function blinker(options)
  local lights, colour = parts.devices(options.lights, "light"), arguments.colour(options.colour or "white")
  return function()
    for _, light in ipairs(lights) do light:blink(colour, 200) end
  end
end

---Ends a mode, and then tells of it outside the mode, so that what the handler starts is not undone with it.
local function ender(name, outcome, handler)
  local run = parts.runner()
  return function(mode, ...)
    mode:stop()
    run(handler, ...)
    emit(name .. "_" .. outcome, ...)
  end
end

local timed = {}

function timed.timed_mode(name, options, body)
  options = parts.options(name, options, { "time" }, { "priority", "start_on", "stop_on", "label", "on_timeout" })
  arguments.handler(body)
  local length, time_out = milliseconds(options.time), ender(name, "timed_out", options.on_timeout)
  local ends_at, clock

  local mode = api.mode(name, mode_options(options), function(self, ...)
    ends_at, clock = api.now() + length, display.timer(label_of(name, options), length)
    api.after(length, function()
      while self:time_left() > 0 do api.wait(self:time_left()) end
      time_out(self)
    end)
    body(self, ...)
  end)

  function mode.time_left() return mode.running and math.max(0, ends_at - api.now()) or 0 end

  function mode.add_time(_, time)
    local extra = milliseconds(time)
    if not mode.running then return end
    ends_at = ends_at + extra
    clock:add_time(extra)
  end

  return mode
end

function timed.hurry_up(name, options)
  options = parts.options(name, options, { "shot", "from", "time" },
    { "to", "lights", "colour", "priority", "start_on", "stop_on", "label", "on_collect", "on_timeout" })
  local from, to, length = players.points(options.from), players.points(options.to or 0), math.max(1, milliseconds(options.time))
  local shot, blink, label = parts.things(options.shot), blinker(options), label_of(name, options)
  local collect, time_out = ender(name, "collected", options.on_collect), ender(name, "timed_out", options.on_timeout)

  return api.mode(name, mode_options(options), function(self)
    local began, clock = api.now(), display.timer(label, length)
    local function count_down()
      -- Scores end in a zero, for the match.
      self.value = math.max(to, (from - math.floor((from - to) * ((api.now() - began) / length))) // 10 * 10)
      clock:set(label, display.number(self.value))
    end

    blink()
    count_down()
    api.every(HURRY_UP_TICK, count_down)
    if not api.wait_for(shot, length) then return time_out(self) end
    api.score(self.value)
    display.say(label, { detail = display.number(self.value) })
    collect(self, self.value)
  end)
end

function timed.skill_shot(name, options)
  options = parts.options(name, options, { "shot" },
    { "points", "misses", "time", "lights", "colour", "priority", "label", "on_made", "on_missed" })
  local shots, blink, length = parts.things(options.shot), blinker(options), milliseconds(options.time or "10s")
  local made, missed = ender(name, "made", options.on_made), ender(name, "missed", options.on_missed)
  local has_tag, playfield = pcall(api.switch.tagged, "playfield")
  local misses = parts.things(options.misses or has_tag and playfield or {})

  return api.mode(name, { priority = options.priority, start_on = "ball_started" }, function(self)
    blink()
    -- The shot is heard first, so it may be one of the misses too.
    api.on(shots, function()
      if options.points then api.score(options.points) end
      display.say(label_of(name, options), { detail = options.points and display.number(options.points) })
      made(self)
    end)
    api.on(misses, function() missed(self) end)
    api.wait_for("ball_launched")
    api.wait(length)
    missed(self)
  end)
end

return timed
