-- Between games.

local inserts, rails = light.tagged("insert"), light.tagged("gi")

mode("attract", { start_on = "attract_started", stop_on = "game_started" }, function()
  light.start:blink("on", 800)
  light.tagged("bumper"):set("sky", "2s")
  show.chase(rails, { colour = "sky", step = 120 })

  while true do
    wait_for(show.sweep(inserts, { colour = "amber", direction = "up", period = "1.5s", times = 3 }))
    wait_for(show.sweep(inserts, { colour = "sky", direction = "outward", period = "1s", times = 3 }))
    wait_for(show.chase(inserts, { colour = "white", step = 90, time = "4s" }))
  end
end)
