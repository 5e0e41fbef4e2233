-- Mission 3: set down on the right ramp while there is fuel left. The sooner, the more it pays.

return kit.hurry_up("landing", {
  priority = 200, label = "Powered descent",
  shot = switch.right_ramp, from = 250000, to = 50000, time = "20s",
  lights = { light.right_ramp, light.landing }, colour = "white",
  on_collect = function() emit("mission_flown", "Touchdown") end,
  on_timeout = function() display.say("Landing aborted") end,
})
