-- A lock that leads to multiball. Each player has a count of their own in `player[name]`, whatever is in the device.
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local parts = require "library.parts"

local game = api.game

local locks = {}

function locks.lock(name, options)
  options = parts.options(name, options, { "device" },
    { "balls", "ball_save", "light_on", "lights", "colour", "on_lock", "on_multiball" })
  local device, lights = parts.devices(options.device, "ball_device")[1], parts.devices(options.lights, "light")
  if not device then arguments.refuse("a ball device", options.device) end
  local balls = arguments.integer(options.balls or 3, "a number of balls", 2, 100)
  local colour = arguments.colour(options.colour or "green")
  local ball_save, run, lock = options.ball_save or "10s", parts.runner(), {}
  arguments.time(ball_save)

  local function progress()
    local player = api.player
    if type(player[name]) ~= "table" then player[name] = { count = 0, lit = false } end
    return player[name]
  end

  function lock.count() return progress().count end

  function lock.is_lit() return game.in_play and not game.in_multiball and (progress().lit or not options.light_on) end

  local function draw()
    for _, light in ipairs(lights) do
      if lock.is_lit() then light:blink(colour) else light:clear() end
    end
  end

  function lock.light()
    progress().lit = true
    run(draw)
  end

  device:on_enter(function()
    if not lock.is_lit() then return end
    local mine = progress()
    mine.count, mine.lit = (mine.count + 1) % balls, false
    if mine.count == 0 then
      game.multiball(balls, ball_save)
      run(options.on_multiball)
      api.emit(name .. "_multiball")
    else
      -- A place is left for the ball that starts multiball. If other players have filled the rest, the ball counts all the same.
      if device.locked + 1 < math.min(device.capacity, balls) then device:lock() end
      run(options.on_lock, mine.count)
      api.emit(name .. "_locked", mine.count)
    end
    draw()
  end)

  if options.light_on then api.on(options.light_on, lock.light) end
  api.on({ "ball_started", "ball_ended", "tilted", "multiball_started", "multiball_ended", "rules_reloaded" }, draw)
  draw()
  return lock
end

return locks
