local function fill_the_tanks()
  for _, target in ipairs(drop_bank.fuel.targets) do hit(target) end
  settle()
end

local function start_a_mission()
  fill_the_tanks()
  shoot(ball_device.scoop)
  settle()
end

--- Leaves time between shots, so that none is a combo.
local function make(...)
  for _, shot in ipairs { ... } do
    hit(shot)
    wait(4100)
  end
end

local function fly_liftoff()
  start_a_mission()
  make(switch.left_orbit, switch.left_ramp, switch.right_ramp, switch.right_orbit)
end

local function fly_orbit()
  start_a_mission()
  for _ = 1, 3 do make(switch.left_orbit, switch.right_orbit) end
end

local function play()
  start_game()
  plunge()
end

test("the scoop starts nothing without fuel", function()
  play()
  shoot(ball_device.scoop)
  settle()
  expect(mode.liftoff.running, false)
  expect_pulses(coil.scoop_kick, 1)
end)

test("full tanks light the scoop, and the targets come back up", function()
  play()
  fill_the_tanks()
  wait("2s")
  expect_light(light.scoop, "orange")
  expect(drop_bank.fuel.down_count, 0)
end)

test("liftoff needs four different shots", function()
  play()
  start_a_mission()
  make(switch.left_ramp, switch.left_ramp, switch.right_ramp, switch.left_orbit)
  expect(mode.liftoff.running)

  make(switch.right_orbit)
  expect(player.missions_flown, 1)
  expect_light(light.liftoff, "sky")
end)

test("a mission that runs out of time can be flown again", function()
  play()
  start_a_mission()
  for _ = 1, 10 do make(switch.left_sling) end
  expect(mode.liftoff.running, false)
  expect_light(light.left_ramp, "off")

  start_a_mission()
  expect(mode.liftoff.running)
end)

test("the spinner buys time in orbit", function()
  play()
  fly_liftoff()
  start_a_mission()
  local began, left = now(), mode.orbit:time_left()
  hit(switch.spinner, 10)
  expect_between(mode.orbit:time_left() - left + (now() - began), 1990, 2010)
end)

test("three missions light the extra ball", function()
  play()
  fly_liftoff()
  fly_orbit()
  start_a_mission()
  hit(switch.right_ramp)
  expect_display("Touchdown")
  wait("5s")

  shoot(ball_device.scoop)
  settle()
  lose_ball()
  expect(game.ball, 1)
end)

test("a drain ends the mission but keeps those already flown", function()
  play()
  fly_liftoff()
  start_a_mission()
  lose_ball()
  expect(mode.orbit.running, false)
  expect_light(light.liftoff, "sky")
end)
