-- Fuel lights the scoop, and the scoop starts the player's next mission. After the third, it gives an extra ball.

local MISSIONS = { require "missions.liftoff", require "missions.orbit", require "missions.landing" }

game.player_defaults { is_fuelled = false, missions_flown = 0, is_extra_ball_lit = false }

setting("mission_value", { label = "Points for a mission", default = 100000, min = 10000, max = 1000000 })

local function is_flying()
  return MISSIONS[player.missions_flown % #MISSIONS + 1].running
end

local function paint()
  for number, insert in ipairs(light.tagged("mission")) do
    insert:set(number <= player.missions_flown % #MISSIONS and "sky" or "off")
  end
  for number, insert in ipairs(light.tagged("fuel")) do
    insert:set((player.is_fuelled or drop_bank.fuel.targets[number].active) and "orange" or "off")
  end
  if player.is_fuelled then light.scoop:blink("orange", 400) else light.scoop:clear() end
  if player.is_extra_ball_lit then light.extra_ball:blink("red", 250) else light.extra_ball:clear() end
end

local function collect_extra_ball()
  player.is_extra_ball_lit = false
  game.extra_ball()
  wait_for(show.flash(light.tagged("insert"), "red"))
end

local function start_mission()
  player.is_fuelled = false
  MISSIONS[player.missions_flown % #MISSIONS + 1]:start()
  wait_for(show.sweep(light.tagged("insert"), { colour = "orange", direction = "up", period = 700, times = 2 }))
end

mode("mission_control", { priority = 20, start_on = "ball_started" }, function()
  paint()
  on("drop_bank_reset", paint)

  drop_bank.fuel:on_target(function()
    score(3000)
    sound.play("sounds/target.wav")
    paint()
  end)

  drop_bank.fuel:on_down(function()
    if not player.is_fuelled and score(10000) then
      player.is_fuelled = true
      display.say("Tanks full", { detail = "Shoot the scoop" })
      paint()
    end
  end)

  ball_device.scoop:on_enter(function(scoop)
    if not score(5000) then return end
    local hold = scoop:hold()
    sound.play("sounds/scoop.wav")
    if player.is_extra_ball_lit then collect_extra_ball() end
    if player.is_fuelled and not is_flying() then start_mission() end
    paint()
    hold:release()
  end)

  on("mission_flown", function(title)
    score(setting.mission_value)
    game.audit("missions_flown")
    player.missions_flown, player.bonus = player.missions_flown + 1, player.bonus + 10000
    player.is_extra_ball_lit = player.is_extra_ball_lit or player.missions_flown == #MISSIONS
    display.say(title, { detail = display.number(setting.mission_value), time = "3s", priority = 250 })
    sound.play("sounds/jackpot.wav")
    show.flash(light.tagged("gi"), "sky")
    paint()
  end)
end)
