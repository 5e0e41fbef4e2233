-- The end of a ball. Backbox scores the bonus times its multiplier; this only makes a moment of it.

on("ball_ending", function(_, _, is_tilted)
  sound.play("sounds/drain.wav")
  if is_tilted or player.bonus == 0 then return end

  local hold = game.hold()
  for multiplier = 1, player.bonus_multiplier do
    display.say("Bonus " .. multiplier .. "x", { detail = display.number(player.bonus * multiplier), priority = 400 })
    sound.play("sounds/bonus.wav")
    wait_for(show.sweep(light.tagged("insert"), { colour = "gold", direction = "down", period = 600 }))
  end
  wait(800)
  hold:release()
end)
