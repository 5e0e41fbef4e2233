-- Shots that follow each other quickly.
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local parts = require "library.parts"

local combos = {}

function combos.combo(name, options)
  options = parts.options(name, options, { "shots" }, { "within", "in_order", "points", "on_combo" })
  local shots, within, run = parts.things(options.shots), options.within or "4s", parts.runner()
  arguments.time(within)
  local made, window = {}, nil

  local function forget() made = {} end

  ---Whether the latest shots are the whole sequence, whatever came before them.
  local function is_sequence()
    for i = 1, #shots do
      if made[#made - #shots + i] ~= shots[i] then return false end
    end
    return true
  end

  local function note(shot)
    if not api.game.in_play then return end
    if window then window:cancel() end
    window = api.after(within, forget)
    made[#made + 1] = shot
    local count = options.in_order and #shots or #made
    if options.in_order then
      if not is_sequence() then return end
      forget()
    elseif count < 2 then
      return
    end
    if options.points then api.score(options.points * (options.in_order and 1 or count - 1)) end
    run(options.on_combo, count, shot)
    api.emit(name .. "_made", count)
  end

  local heard = {}
  for _, shot in ipairs(shots) do
    if not heard[shot] then api.on(shot, function() note(shot) end) end
    heard[shot] = true
  end
  api.on("ball_ended", forget)
end

return combos
