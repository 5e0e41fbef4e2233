-- The moves and checks of a test that "backbox replay" wrote. No check lets time pass, or it would hold up the next move.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local common = require "testing.common"
local entries = require "runtime.entries"
local place = require "runtime.place"
local tasks = require "runtime.tasks"

local TICKS_PER_SECOND = 10000000
local LATEST_SECOND = 1000000000

local NEEDING_SIMULATION = {
  "hit", "press", "release", "shoot", "settle", "start_game", "plunge", "drain", "lose_ball",
  "plug", "unplug", "set_analog", "count_pulses", "press_input", "expect_output", "expect_selector",
}

---@class Move
---@field index integer
---@field active boolean

---@type table<Move, boolean>
local moves = setmetatable({}, { __mode = "k" })

---@type Task?
local waiting

function entries.resume_test()
  local task = waiting
  waiting = nil
  if task and task.wait then tasks.wake(task) end
end

---@param active boolean
local function mover(active)
  return function(switch)
    local move = { index = common.device(switch, "switch").index, active = active }
    moves[move] = true
    return move
  end
end

---Plays up to a time, makes the moves, and returns once the rules have answered them.
---@param seconds number Since Backbox started.
---@param ... Move
local function at(seconds, ...)
  seconds = arguments.number(seconds, "a time in seconds", 0, LATEST_SECOND)
  for index = 1, select("#", ...) do
    local move = select(index, ...)
    if not moves[move] then arguments.refuse("pressed(switch) or released(switch)", move) end
    native.test_set_switch(move.index, move.active)
  end
  waiting = tasks.prepare_wait()
  native.test_play_until(math.floor(seconds * TICKS_PER_SECOND + 0.5))
  coroutine.yield(tasks.WAITING)
end

return function(helpers)
  helpers.at, helpers.pressed, helpers.released = at, mover(true), mover(false)

  ---Each player's score in turn. Any players beyond them have scored nothing.
  ---@param ... integer
  function helpers.expect_scores(...)
    local expected, players = { ... }, api.game.players or {}
    for number = 1, math.max(#expected, #players) do
      helpers.expect(players[number] and players[number].score or 0, expected[number] or 0, "the score of player " .. number)
    end
  end

  for _, name in ipairs(NEEDING_SIMULATION) do
    helpers[name] = function() place.fail("a recorded test has no %s(), as it simulates no balls or boards; use at()", name) end
  end
end
