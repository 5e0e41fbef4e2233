-- A full crew lights the lock. The third ball in starts multiball, in which the ramps score jackpots.

local BALLS = 3

setting("jackpot", { label = "First jackpot", default = 50000, min = 10000, max = 500000 })

mode("docking", { priority = 20, start_on = "ball_started" }, function()
  local lock = kit.lock("lock", {
    device = ball_device.lock, balls = BALLS, light_on = "crew_completed", lights = light.lock, colour = "green",
  })

  local function paint()
    for number, insert in ipairs(light.locked) do
      insert:set(number <= lock:count() and "green" or "off", 300)
    end
  end

  paint()
  on("lock_multiball", paint)
  on("lock_locked", function(count)
    score(20000)
    display.say("Module " .. count .. " docked")
    sound.play("sounds/lock.wav")
    paint()
  end)
end)

mode("multiball", { priority = 300, start_on = "lock_multiball", stop_on = { "multiball_ended", "ball_ended" } }, function()
  local jackpot = setting.jackpot
  local status = display.status("Multiball", { detail = "Jackpot " .. display.number(jackpot) })
  sound.music("sounds/music_multiball.wav")
  show.chase(light.tagged("gi"), { colour = "magenta", step = 70 })
  light.locked:blink("green", 200)

  for _, name in ipairs { "left_ramp", "right_ramp" } do
    light[name]:blink("magenta", 200)
    switch[name]:on_hit(function()
      if not score(jackpot) then return end
      display.say("Jackpot", { detail = display.number(jackpot) })
      sound.play("sounds/jackpot.wav")
      show.sweep(light.tagged("insert"), { colour = "white", direction = "outward", period = 500 })
      jackpot = jackpot + setting.jackpot
      status:set("Multiball", "Jackpot " .. display.number(jackpot))
    end)
  end
end)
