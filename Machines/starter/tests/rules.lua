-- Run this with "backbox test". It needs no hardware, and takes no real time.

test("the target makes the bumper worth more for a while", function()
  start_game()
  plunge()
  hit(switch.target)
  hit(switch.bumper)
  expect(player.score, 1000 + 5000)

  wait("15s")
  hit(switch.bumper)
  expect(player.score, 1000 + 5000 + 100)
end)
