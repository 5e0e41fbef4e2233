-- Ready-made shows. They paint only the lights that are lit, so whatever lies beneath shows between them.
local native = require "native"
local arguments = require "runtime.arguments"
local objects = require "runtime.objects"
local place = require "runtime.place"
local timers = require "runtime.timers"

local FRAME = 20

---How far along a sweep a spot of the playfield lies, from 0 to 1.
---@type table<string, fun(x: number, y: number): number>
local DIRECTIONS = {
  up = function(_, y) return 1 - y end,
  down = function(_, y) return y end,
  left = function(x) return 1 - x end,
  right = function(x) return x end,
  outward = function(x, y) return math.sqrt(2 * ((x - 0.5) ^ 2 + (y - 0.5) ^ 2)) end,
  inward = function(x, y) return 1 - math.sqrt(2 * ((x - 0.5) ^ 2 + (y - 0.5) ^ 2)) end,
}

---Lights, rows and groups, or a list of them, as a list of single lights.
local function flatten(lights)
  local singles = {}
  for _, entry in ipairs(objects.list(lights)) do
    for _, light in ipairs(objects.list(entry)) do
      local state = objects.state_of(light)
      if not state or state.class.kind ~= "light" then arguments.refuse("a light, a row, a group or a list of them", light) end
      singles[#singles + 1] = light
    end
  end
  if not singles[1] then arguments.refuse("a light, a row, a group or a list of them", lights) end
  return singles
end

---Takes a bare colour in place of `{ colour = ... }`.
local function read_options(options, ...)
  options = arguments.options(type(options) == "table" and options or { colour = options }, { "colour", "priority", "time", ... })
  options.colour = arguments.colour(options.colour or "white")
  return options, { priority = options.priority, time = options.time }
end

local function milliseconds(time) return math.max(arguments.time(time) / timers.MILLISECOND, FRAME) end

local function current_beat(time) return native.now() // arguments.time(time) end

---Returns a function that lights those for which `is_lit(i)` holds, and touches only those that change.
local function painter(lights, colour)
  local lit = {}
  return function(is_lit)
    for i = 1, #lights do
      local wanted = is_lit(i)
      if wanted and not lit[i] then lights[i]:set(colour) elseif lit[i] and not wanted then lights[i]:clear() end
      lit[i] = wanted
    end
  end
end

---@param play fun(options: table, body: function): table
---@param beat fun(time: Time): integer
return function(play, beat)
  local shows = {}

  ---@param choices Colour|{ colour: Colour?, step: Time?, spacing: integer?, reverse: boolean? }|nil
  function shows.chase(lights, choices)
    local options, common = read_options(choices, "step", "spacing", "reverse")
    local singles, step, way = flatten(lights), milliseconds(options.step or 100), options.reverse and -1 or 1
    local spacing = arguments.integer(options.spacing or math.max(2, math.min(#singles, 4)), "a spacing", 2, 100000)
    return play(common, function()
      local paint, frame = painter(singles, options.colour), current_beat(step)
      while true do
        paint(function(i) return (i - 1 - way * frame) % spacing == 0 end)
        frame = beat(step)
      end
    end)
  end

  ---Lights up at once, since it answers a shot, and then falls in with the beat.
  ---@param choices Colour|{ colour: Colour?, period: Time?, times: integer? }|nil
  function shows.flash(lights, choices)
    local options, common = read_options(choices, "period", "times")
    local singles, half = flatten(lights), math.max(milliseconds(options.period or 200) / 2, FRAME)
    local times = arguments.number(options.times or options.time and math.huge or 3, "a count", 1, math.huge)
    return play(common, function()
      local flashes = 0
      while flashes < times do
        for _, light in ipairs(singles) do light:set(options.colour) end
        repeat until beat(half) % 2 == 1
        for _, light in ipairs(singles) do light:off() end
        beat(half)
        flashes = flashes + 1
      end
    end)
  end

  ---@param choices Colour|{ colour: Colour?, direction: string?, period: Time?, width: number?, times: integer? }|nil
  function shows.sweep(lights, choices)
    local options, common = read_options(choices, "direction", "period", "width", "times")
    local distance_of = DIRECTIONS[options.direction or "up"]
      or arguments.refuse('"up", "down", "left", "right", "outward" or "inward"', options.direction)
    local period, width = milliseconds(options.period or "1s"), arguments.number(options.width or 0.2, "a width", 0.01, 1)
    local times = arguments.number(options.times or options.time and math.huge or 1, "a count", 1, math.huge)
    local singles, distances = {}, {}
    for _, light in ipairs(flatten(lights)) do
      if light.x then singles[#singles + 1], distances[#singles + 1] = light, distance_of(light.x, light.y) end
    end
    if not singles[1] then place.fail("a sweep needs lights that have a position in machine.yaml") end

    return play(common, function()
      -- An endless sweep takes its place from the clock, and so keeps in step with others of its period.
      local paint, frame = painter(singles, options.colour), current_beat(FRAME)
      local first = times == math.huge and 0 or frame
      while (frame - first) * FRAME < times * period do
        local front = (frame - first) * FRAME % period / period * (1 + width)
        paint(function(i) return distances[i] <= front and distances[i] > front - width end)
        frame = beat(FRAME)
      end
    end)
  end

  return shows
end
