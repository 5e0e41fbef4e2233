-- A button on the OPP card works each box.
switch.fan_button:on_hit(function() output.fan:set(0.5) end)
switch.fan_button:on_release(function() output.fan:off() end)

switch.beacon_button:on_hit(function() output.beacon:pulse("2s") end)

switch.topper_button:on_hit(function()
  if output.topper.active then output.topper:off() else output.topper:on() end
end)

selector.screen:select("game")
switch.screen_button:on_hit(function() selector.screen:select("camera") end)
switch.screen_button:on_release(function() selector.screen:select("game") end)

-- Each box's input lights a lamp on the OPP card.
for _, name in ipairs { "lid", "pedal", "coin_door" } do
  local lamp = light[name .. "_lamp"]
  switch[name]:on_hit(function() lamp:set("white") end)
  switch[name]:on_release(function() lamp:off() end)
end

selector.screen:on_press(function(_, input)
  if input == "camera" then light.camera_lamp:set("white") else light.camera_lamp:off() end
end)

analog.plunger_travel:on_above(80, function() light.plunger_lamp:set("white") end)
analog.plunger_travel:on_below(20, function() light.plunger_lamp:off() end)
analog.plunger_travel:on_change(function(_, percent) light.glow:set(math.floor(percent * 2.55) * 0x010101) end)

counter.spins:on_every(10, function()
  light.spin_lamp:set("white")
  wait("500ms")
  light.spin_lamp:off()
end)

-- The trouble lamp is lit while any box is away.
local away = {}
on("board_lost", function(name)
  away[name] = true
  light.trouble_lamp:set("white")
end)
on("board_ready", function(name)
  away[name] = nil
  if not next(away) then light.trouble_lamp:off() end
end)

light.heartbeat:blink("white", "1s")
