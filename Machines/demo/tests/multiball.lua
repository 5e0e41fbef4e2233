local function dock_a_module()
  for _, letter in ipairs { "c", "r", "e", "w" } do hit(switch["crew_" .. letter]) end
  shoot(ball_device.lock)
  settle()
end

local function start_multiball()
  start_game()
  for _ = 1, 3 do
    plunge()
    dock_a_module()
  end
end

test("an unlit lock gives the ball back", function()
  start_game()
  plunge()
  shoot(ball_device.lock)
  settle()
  expect(game.balls_locked, 0)
  expect_pulses(coil.lock_kick, 1)
end)

test("a lit lock keeps the ball and another is served", function()
  start_game()
  plunge()
  dock_a_module()
  expect(game.balls_locked, 1)
  expect(game.balls_in_play, 1)
  expect_light(light.locked[1], "green")
end)

test("the third ball starts multiball", function()
  start_multiball()
  expect(game.balls_in_play, 3)
  expect(mode.multiball.running)
end)

test("each jackpot is worth more than the last", function()
  start_multiball()
  local before = player.score
  hit(switch.left_ramp)
  wait("5s")
  hit(switch.right_ramp)
  expect(player.score - before, 50000 + 100000 + 2 * 5000)
end)

test("multiball ends with one ball left, and the turn goes on", function()
  start_multiball()
  game.stop_ball_save()
  drain()
  drain()
  expect(mode.multiball.running, false)
  expect(game.ball, 1)
end)
