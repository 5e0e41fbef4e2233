-- Run these with "backbox test". Each test gets a machine that has just been switched on.

test("attract mode runs until a game starts", function()
  expect(mode.attract.running)
  start_game()
  expect(mode.attract.running, false)
  expect_light(light.left_rail, "warm_white")
end)

test("the flippers work only during a ball", function()
  press(flipper.left)
  expect_coil(coil.left_flipper, "off")
  release(flipper.left)

  start_game()
  press(flipper.left)
  expect_coil(coil.left_flipper, "on")
end)

test("each player has a score of their own", function()
  start_game(2)
  plunge()
  hit(switch.left_bumper, 3)
  expect(player.score, 3000)
  expect_pulses(coil.left_bumper, 3)

  lose_ball()
  expect(player.number, 2)
  expect(player.score, 0)
end)

test("an early drain is saved", function()
  start_game()
  plunge()
  hit(switch.left_sling)
  expect_light(light.shoot_again, "red")
  drain()
  expect_display("Ball saved")
  expect(game.ball, 1)
end)

test("the middle lane is a skill shot", function()
  start_game()
  plunge()
  hit(switch.top_lane_2)
  expect(player.score, 25000 + 1500)
end)

test("the top lanes multiply the bonus", function()
  start_game()
  plunge()
  hit(switch.left_sling, 10)
  hit(switch.top_lane_1)
  hit(switch.top_lane_2)
  hit(switch.top_lane_3)
  expect_light(light.bonus_x[1], "gold")

  local before = player.score
  lose_ball()
  expect(player.score, before + 2 * 1000)
end)

test("the kickback fires once, and the crew lights it again", function()
  start_game()
  plunge()
  hit(switch.left_outlane)
  wait("1s")
  hit(switch.left_outlane)
  expect_pulses(coil.kickback, 1)

  for _, letter in ipairs { "c", "r", "e", "w" } do hit(switch["crew_" .. letter]) end
  hit(switch.left_outlane)
  expect_pulses(coil.kickback, 2)
end)

test("a tilt puts out the lights and stops the scoring", function()
  start_game()
  plunge()
  for _ = 1, 3 do
    hit(switch.tilt)
    wait("2s")
  end
  hit(switch.left_ramp)
  expect(player.score, 0)
  expect_light(light.left_rail, "off")
end)
