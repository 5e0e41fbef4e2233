std = "lua54"
max_line_length = 130
exclude_files = { "artifacts", "node_modules" }

-- What Backbox gives a machine's rules. The fields of `globals` may be written, as in `player.ramps = 1`.
stds.rules = {
  globals = { "player", "setting", "game", "mode" },
  read_globals = {
    "switch", "coil", "light", "flipper", "autofire", "servo", "output", "analog", "counter", "selector",
    "ball_device", "drop_bank", "diverter", "kickback", "magnet", "spinner",
    "wait", "wait_for", "after", "every", "now", "on", "emit", "score", "show", "kit", "display", "sound", "log",
  },
}

stds.tests = {
  read_globals = {
    "test", "hit", "press", "release", "shoot", "start_game", "plunge", "drain", "lose_ball", "settle", "pulses",
    "expect", "expect_between", "expect_pulses", "expect_coil", "expect_light", "expect_event", "expect_display", "expect_sound",
    "set_analog", "count_pulses", "press_input", "unplug", "plug", "expect_output", "expect_selector",
    "at", "pressed", "released", "expect_scores",
  },
}

files["Machines/*/rules"] = { std = "lua54+rules" }
files["Machines/*/tests"] = { std = "lua54+rules+tests" }
files["tests/Recording/Sample"] = { std = "lua54+rules+tests" }
