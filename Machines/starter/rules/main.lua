-- Backbox already runs players, balls and flippers. This is what makes the game yours.
-- Save this file while the machine is running, and the change takes effect at once.

switch.bumper:on_hit(function() score(100) end)
switch.target:on_hit(function() score(1000) end)

-- A mode owns all that it starts, and stopping it undoes it all.
mode("frenzy", { start_on = switch.target }, function(self)
  display.say("Bumpers score 5,000")
  light.target:blink("red", 200)
  switch.bumper:on_hit(function() score(4900) end)
  wait("15s")
  self:stop()
end)

mode("attract", { start_on = "attract_started", stop_on = "game_started" }, function()
  show.chase(light.strip, "blue")
end)
