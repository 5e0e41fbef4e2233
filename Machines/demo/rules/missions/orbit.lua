-- Mission 2: go round the moon, left orbit then right, three times. The spinner buys time.

local LAPS = 3

return kit.timed_mode("orbit", { priority = 200, time = "30s", label = "Lunar orbit" }, function(self)
  sound.music("sounds/music_mode.wav")
  light.orbit:blink("sky", 300)
  spinner.radar:on_spin(function() self:add_time(200) end)
  local status = display.status("Shoot the orbits")

  for lap = 1, LAPS do
    status:set("Shoot the orbits", "Lap " .. lap .. " of " .. LAPS)
    for _, name in ipairs { "left_orbit", "right_orbit" } do
      light[name]:blink("sky", 200)
      wait_for(switch[name])
      light[name]:clear()
      score(10000 * lap)
    end
  end

  emit("mission_flown", "Orbit achieved")
  self:stop()
end)
