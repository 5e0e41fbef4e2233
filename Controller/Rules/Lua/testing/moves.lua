-- What a test does at the machine. Each move returns once the rules have heard of it.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local common = require "testing.common"
local holds = require "game.holds"
local objects = require "runtime.objects"
local place = require "runtime.place"

local eventually, game, wait = common.eventually, api.game, api.wait

---In milliseconds: for a switch's change to be polled and answered, for a ball's touch to be over, and for anything else.
local ANSWER_TIME, HIT_TIME, PATIENCE = 50, 150, 120000

local BETWEEN_BALLS = { ball_ending = true, ball_starting = true, game_ending = true }

local function fail_with_balls(problem) place.fail("%s; the balls are at: %s", problem, native.test_places()) end

local function kind_of(object) return objects.state_of(object) and objects.state_of(object).class.kind end

local function switch_of(thing) return common.device(kind_of(thing) == "flipper" and thing.button or thing, "switch") end

local function is_calm() return native.test_settled() and not BETWEEN_BALLS[game.phase] end

local function settle()
  local calm_looks = 0
  local has_settled = eventually(function()
    calm_looks = is_calm() and calm_looks + 1 or 0
    return calm_looks > 3
  end, PATIENCE)
  if not has_settled then fail_with_balls("the machine did not come to rest") end
end

---A ball that a device is holding will come out by itself. One that waits for the plunger will not.
local function need_loose_ball()
  local calm_looks = 0
  eventually(function()
    calm_looks = is_calm() and not holds.any() and calm_looks + 1 or 0
    return native.test_loose_balls() > 0 or calm_looks > 3
  end, PATIENCE)
  if native.test_loose_balls() == 0 then
    fail_with_balls("no ball is on the playfield" .. (game.running and ", so plunge() first" or ", so start_game() first"))
  end
end

local function shoot(device)
  local name = common.device(device, "ball_device").name
  need_loose_ball()
  native.test_shoot(name)
  if not api.wait_for(device, "10s") then fail_with_balls(string.format('the ball did not stay in "%s"', name)) end
  wait(1)
end

local function hit(thing, times)
  local is_device = kind_of(thing) == "ball_device"
  local switch = not is_device and switch_of(thing)
  local device = is_device and thing or game.running and native.test_device_of(switch.index)
  for _ = 1, arguments.integer(times or 1, "a count", 0, 100000) do
    if device then
      shoot(device)
    else
      native.test_hit(switch.index)
      wait(HIT_TIME + 2 * native.test_debounce(switch.index))
    end
  end
end

local function set_switch(thing, active)
  local switch = switch_of(thing)
  native.test_set_switch(switch.index, active)
  wait(ANSWER_TIME + native.test_debounce(switch.index))
end

local function start_game(players)
  players = arguments.integer(players or 1, "a number of players", 1, 100)
  if not game.phase then place.fail('machine.yaml has no "game", so there is none to start') end
  if game.running then place.fail("a game is already running") end
  if not eventually(function() return game.phase == "attract" end, 10 * PATIENCE) then place.fail("the last game never ended") end
  if not game.free_play then game.add_credits(math.max(0, players - game.credits)) end
  for number = 1, players do
    local button = native.test_start_button()
    if button then hit(button) elseif number == 1 then game.start() else game.add_player() end
    if not game.running or #game.players < number then
      fail_with_balls(number == 1 and "the game did not start" or string.format("player %d could not join", number))
    end
  end
  settle()
end

---A machine that launches its ball by itself needs no plunge, and is none the worse for one.
local function plunge()
  settle()
  if native.test_plunge() then
    wait(HIT_TIME)
    settle()
  elseif native.test_loose_balls() == 0 and native.test_has_drain() then
    fail_with_balls("no ball is waiting to be plunged")
  end
end

local function drain()
  if native.test_has_drain() then
    need_loose_ball()
    native.test_drain()
  else
    game.end_ball()
  end
  settle()
end

local function lose_ball()
  if not game.running then place.fail("no game is running, so start_game() first") end
  local has_ended
  local listening = api.on("ball_ended", function() has_ended = true end)
  for _ = 1, 100 do
    settle()
    if has_ended then return listening:cancel() end
    if native.test_plunge() then
      wait(HIT_TIME)
    else
      game.stop_ball_save()
      drain()
    end
  end
  fail_with_balls("the ball never ended")
end

return function(helpers)
  helpers.hit, helpers.shoot, helpers.settle = hit, shoot, settle
  helpers.start_game, helpers.plunge, helpers.drain, helpers.lose_ball = start_game, plunge, drain, lose_ball
  function helpers.press(thing) set_switch(thing, true) end
  function helpers.release(thing) set_switch(thing, false) end
end
