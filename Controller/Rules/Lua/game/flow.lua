-- `score` and `game`.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local effects = require "runtime.effects"
local holds = require "game.holds"
local objects = require "runtime.objects"
local players = require "game.players"

---@param points number
---@return boolean scored False with no game, and after a tilt.
function api.score(points) return (effects.request(native.game_score, players.points(points))) end

local properties, functions = {}, {}

for _, name in ipairs {
  "running", "in_play", "paused", "phase", "ball", "balls_per_game", "balls_in_play", "balls_locked", "in_multiball", "tilted",
  "tilt_warnings", "ball_save_left", "credits", "free_play", "high_scores",
} do
  local read = native["game_" .. name]
  properties[name] = function() return read() end
end

function properties.players()
  local list = {}
  for number = 1, native.game_player_count() do list[number] = players.get(number) end
  return list
end

for _, name in ipairs {
  "start", "add_player", "end_ball", "abort", "tilt", "extra_ball", "add_ball", "stop_ball_save", "award_credit",
} do
  local action = native["game_" .. name]
  functions[name] = function() return effects.request(action) end
end

---@param balls integer
---@param ball_save Time?
---@return integer balls_in_play
function functions.multiball(balls, ball_save)
  effects.request(native.game_multiball, arguments.integer(balls, "a number of balls", 2, 100), arguments.time(ball_save or 0))
  return native.game_balls_in_play()
end

---@param time Time
function functions.ball_save(time) return effects.request(native.game_ball_save, arguments.time(time)) end

---@param time Time?
function functions.hold(time) return holds.take(nil, time) end

---@param count integer
function functions.add_credits(count)
  return effects.request(native.game_add_credits, arguments.integer(count, "a number of credits", -1000, 1000))
end

---@param initials string
function functions.enter_initials(initials)
  return effects.request(native.game_enter_initials, arguments.text(initials, "initials"))
end

---@param name string
---@param amount integer? 1 unless given.
---@return integer total
function functions.audit(name, amount)
  effects.once(native.audit_add, arguments.text(name, "an audit's name"), players.points(amount or 1))
  return native.audit_total(name)
end

functions.player_defaults = players.add_defaults

api.game = objects.namespace("game", functions, properties)
