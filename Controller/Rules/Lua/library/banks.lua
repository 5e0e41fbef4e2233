-- Lanes and target banks: a set of switches to complete, with a light each. Progress is kept in `player[name]`.
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local parts = require "library.parts"
local place = require "runtime.place"

local game, on = api.game, api.on

local COMMON = { "lights", "colour", "unlit", "points", "reset_on", "on_lit", "on_complete" }

local function create(name, options)
  local switches, lights = parts.devices(options.switches, "switch"), parts.devices(options.lights, "light")
  if not switches[1] then arguments.refuse("some switches", options.switches) end
  if lights[1] and #lights ~= #switches then place.fail('"%s" has %d switches but %d lights', name, #switches, #lights) end
  local colour, unlit = arguments.colour(options.colour or "white"), options.unlit and arguments.colour(options.unlit)
  local run, bank = parts.runner(), {}

  local function progress()
    local player = api.player
    if type(player[name]) ~= "table" then player[name] = {} end
    local lit = player[name]
    for i = 1, #switches do lit[i] = lit[i] or false end
    return lit
  end

  local function first_unlit()
    for i, is_lit in ipairs(progress()) do
      if not is_lit and i <= #switches then return i end
    end
  end

  local function draw()
    local lit, wanted = progress(), options.in_order and first_unlit()
    for i, light in ipairs(lights) do
      if lit[i] then
        light:set(colour)
      elseif unlit and game.in_play and (not wanted or wanted == i) then
        light:blink(unlit)
      else
        light:clear()
      end
    end
  end

  local function light_up(i)
    progress()[i] = true
    if options.points then api.score(options.points) end
    local is_complete = not first_unlit()
    if is_complete then bank:reset() else draw() end
    run(options.on_lit, i)
    if not is_complete then return end
    if lights[1] then api.show.flash(lights, colour) end
    run(options.on_complete)
    api.emit(name .. "_completed")
  end

  function bank.reset()
    api.player[name] = {}
    run(draw)
  end

  function bank.spot() run(light_up, first_unlit()) end

  function bank.count()
    local count = 0
    for i = 1, #switches do count = count + (progress()[i] and 1 or 0) end
    return count
  end

  local function rotate(by)
    local lit = progress()
    local before = table.move(lit, 1, #switches, 1, {})
    for i = 1, #switches do lit[(i - 1 + by) % #switches + 1] = before[i] end
    draw()
  end

  for i, switch in ipairs(switches) do
    switch:on_hit(function()
      if game.in_play and not progress()[i] and (not options.in_order or first_unlit() == i) then light_up(i) end
    end)
  end
  if options.reset_on then on(options.reset_on, bank.reset) end
  on({ "ball_starting", "ball_started", "attract_started", "rules_reloaded" }, draw)
  draw()
  return bank, rotate
end

---The buttons of the flippers that have this side in their name.
local function buttons(side)
  local found, seen = {}, {}
  for name, flipper in pairs(api.flipper) do
    local button = flipper.button
    if string.find(string.lower(name), side) and not seen[button] then found[#found + 1], seen[button] = button, true end
  end
  return found
end

local banks = {}

function banks.targets(name, options)
  return (create(name, parts.options(name, options, { "switches" }, { "in_order", table.unpack(COMMON) })))
end

function banks.lanes(name, options)
  options = parts.options(name, options, { "switches" }, { "left", "right", table.unpack(COMMON) })
  local lanes, rotate = create(name, options)
  for by, side in ipairs { "left", "right" } do
    on(options[side] == nil and buttons(side) or options[side] or {}, function()
      if game.in_play then rotate(by == 1 and -1 or 1) end
    end)
  end
  return lanes
end

return banks
