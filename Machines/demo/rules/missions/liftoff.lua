-- Mission 1: light all four engines, one on each orbit and ramp, before the launch window closes.

local ENGINES = { "left_orbit", "left_ramp", "right_ramp", "right_orbit" }

return kit.timed_mode("liftoff", { priority = 200, time = "40s", label = "Liftoff" }, function(self)
  sound.music("sounds/music_mode.wav")
  light.liftoff:blink("orange", 300)
  local cold = #ENGINES
  local status = display.status("Light the engines", { detail = cold .. " to go" })

  for _, name in ipairs(ENGINES) do
    light[name]:blink("orange", 300)
    local engine
    engine = switch[name]:on_hit(function()
      engine:cancel()
      light[name]:set("orange")
      score(15000)
      cold = cold - 1
      status:set("Light the engines", cold .. " to go")
      if cold == 0 then
        emit("mission_flown", "We have liftoff")
        self:stop()
      end
    end)
  end
end)
