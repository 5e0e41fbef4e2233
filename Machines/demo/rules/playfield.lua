-- What every ball is worth, whichever modes are running.

local MOST_BONUS_X = 5

--- Scores a switch, with a sound and a little bonus.
---@param thing table a switch or a list of them
---@param points integer
---@param effect string
local function award(thing, points, effect)
  on(thing, function()
    if score(points) then
      player.bonus = player.bonus + 100
      sound.play(effect)
    end
  end)
end

local function raise_bonus_multiplier()
  player.bonus_multiplier = math.min(player.bonus_multiplier + 1, MOST_BONUS_X)
  light.bonus_x[player.bonus_multiplier - 1]:set("gold", 300)
  display.say("Bonus " .. player.bonus_multiplier .. "x")
  sound.play("sounds/award.wav")
end

local function light_kickback()
  kickback.left:enable()
  light.left_outlane:set("green")
end

mode("playfield", { priority = 10, start_on = "ball_started" }, function()
  sound.music("sounds/music_main.wav")
  light.tagged("gi"):set("warm_white", "1s")
  light.tagged("bumper"):set("#402000")

  award({ switch.left_sling, switch.right_sling }, 110, "sounds/sling.wav")
  award({ switch.left_inlane, switch.right_inlane }, 500, "sounds/lane.wav")
  award({ switch.left_outlane, switch.right_outlane }, 2000, "sounds/warning.wav")
  award({ switch.left_ramp, switch.right_ramp, switch.left_orbit, switch.right_orbit }, 5000, "sounds/ramp.wav")
  award(switch.spinner, 100, "sounds/spinner.wav")

  for _, name in ipairs { "left_bumper", "right_bumper", "lower_bumper" } do
    award(switch[name], 1000, "sounds/bumper.wav")
    switch[name]:on_hit(function() show.flash(light[name], { colour = "white", times = 1, period = 120 }) end)
  end

  kit.lanes("top_lanes", {
    switches = { switch.top_lane_1, switch.top_lane_2, switch.top_lane_3 },
    lights = light.tagged("top_lane"), colour = "amber", points = 1500,
    on_lit = function() sound.play("sounds/lane.wav") end,
    on_complete = raise_bonus_multiplier,
  })

  kit.targets("crew", {
    switches = { switch.crew_c, switch.crew_r, switch.crew_e, switch.crew_w },
    lights = light.tagged("crew"), colour = "green", unlit = "#004000", points = 2500,
    on_lit = function() sound.play("sounds/target.wav") end,
    on_complete = light_kickback,
  })

  kit.combo("combo", {
    shots = { switch.left_orbit, switch.left_ramp, switch.right_ramp, switch.right_orbit }, within = "4s", points = 10000,
    on_combo = function(count) display.say(count + 1 .. "-way combo") end,
  })

  light_kickback()
  kickback.left:on_fire(function()
    kickback.left:disable()
    light.left_outlane:clear()
    display.say("Escape tower")
  end)
end)

kit.skill_shot("skill_shot", {
  shot = switch.top_lane_2, lights = light.top_lane_2, colour = "white", points = 25000, label = "Skill shot",
  on_made = function() sound.play("sounds/award.wav") end,
})
