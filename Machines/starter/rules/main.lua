flipper.left:enable()

switch.target:on_hit(function()
  light.target:blink("red", 200)
  wait("2s")
  light.target:off()
end)
