-- Words, sounds and lights for what the game does by itself.

on("player_added", function() sound.play("sounds/start.wav") end)
on("ball_launched", function() sound.play("sounds/launch.wav") end)
on("ball_saved", function() display.say("Ball saved", { priority = 400 }) end)
on("ball_search_started", function() display.say("Looking for the ball") end)

on("extra_ball_awarded", function()
  display.say("Extra ball", { priority = 400 })
  sound.play("sounds/award.wav")
end)

on("tilt_warning", function()
  display.say("Danger", { priority = 500 })
  sound.play("sounds/warning.wav")
  show.flash(light.tagged("gi"), { colour = "red", priority = 500 })
end)

mode("ball_save", { priority = 50, start_on = "ball_save_started", stop_on = { "ball_save_ended", "ball_ended" } }, function()
  light.shoot_again:blink("red", 300)
end)

mode("shoot_again", { priority = 40, start_on = "extra_ball_awarded" }, function()
  light.shoot_again:set("red")
end)

mode("tilt", { priority = 1000, start_on = "tilted" }, function()
  display.status("Tilt")
  for _, each in pairs(light) do each:off(300) end
end)
