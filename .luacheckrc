std = "lua54"
max_line_length = 130
exclude_files = { "artifacts", "node_modules" }

-- What Backbox gives a machine's rules. Their fields may be written, as in `player.ramps = 1`.
stds.rules = {
  globals = { "player" },
  read_globals = {
    "switch", "coil", "light", "flipper", "autofire", "ball_device", "output", "analog", "counter", "selector", "servo",
    "wait", "wait_for", "after", "every", "now", "on", "emit", "score", "game", "mode", "display", "sound", "log",
  },
}

files["Machines"] = { std = "lua54+rules" }
