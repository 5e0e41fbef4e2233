-- The life of one version of the rules. The host has the old version `pack`, and the new one `load`. If that goes well,
-- the new one does `commit` and the old one `unload`, all between two steps of the machine.
local native = require "native"
local api = require("runtime.environment").api
local effects = require "runtime.effects"
local entries = require "runtime.entries"
local events = require "runtime.events"
local handover = require "runtime.handover"
local loading = require "runtime.loading"
local luggage = require "runtime.luggage"
local modes = require "runtime.modes"
local owners = require "runtime.owners"
local players = require "game.players"
local signals = require "runtime.signals"

local unpack_into

function entries.pack()
  local known, running = {}, {}
  for _, mode in ipairs(modes.all()) do
    known[mode.name] = true
    if modes.is_running(mode) then running[#running + 1] = { name = mode.name, arguments = mode.arguments } end
  end
  local packed = luggage.pack { players = players.tables(), known = known, running = running }
  if packed then return packed end
  native.warn("rules/main.lua", 0, "the players' tables are too large to keep across a reload, so they start empty")
  for _, mode in ipairs(running) do mode.arguments = { n = 0 } end
  return luggage.pack { known = known, running = running }
end

local function restore()
  local tables = {}
  for number = 0, native.game_player_count() do tables[number] = players.get(number) end
  return unpack_into { players = tables }
end

---@param has_main boolean
---@param packed string?
function entries.load(has_main, packed)
  unpack_into = packed and luggage.open(packed)
  if packed then restore() end
  return not has_main or loading.run(function() api.require("main") end)
end

local function resume_modes(running)
  effects.is_resuming = true
  for _, old in ipairs(running) do
    local mode = modes.find(old.name)
    if mode then modes.start(mode, table.unpack(old.arguments, 1, old.arguments.n)) end
  end
  effects.is_resuming = false
end

---A mode that has just been written would otherwise wait for the next ball or game.
local function start_new_modes(known)
  local phase = native.game_phase()
  local is_past = {
    attract_started = phase == "attract", game_started = native.game_running(), ball_started = phase == "playing",
  }
  for _, mode in ipairs(modes.all()) do
    for _, thing in ipairs(known[mode.name] and {} or mode.start_on) do
      if is_past[thing] then modes.start(mode) end
    end
  end
end

---@return string[] wanted What the old rules must leave on.
function entries.commit()
  effects.commit()
  local old = unpack_into and restore()
  if old then
    resume_modes(old.running)
    -- A mode often begins by resetting what it counts.
    restore()
  end
  if not native.game_paused() then start_new_modes(old and old.known or {}) end
  if old then events.raise("rules_reloaded") end
  unpack_into = nil
  return handover.wanted()
end

---@param kept string[]?
function entries.unload(kept)
  signals.is_muted = true
  handover.begin(kept or {})
  owners.stop(owners.root)
end
