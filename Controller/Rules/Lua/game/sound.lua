local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local cues = require "game.cues"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"

---Only whoever plays a file knows its length. After this long it is taken to be over, and can no longer be stopped.
local LONGEST = { effect = arguments.time("10s"), voice = arguments.time("30s") }

local Sound = cues.class("sound")

local sound = {}

---@type table<Owner, Cue>
local music_of = setmetatable({}, { __mode = "k" })

local function begin(kind, file, options, loops)
  local volume = arguments.number(options.volume or 1, "a volume", 0, 1)
  local fields = { kind = kind, file = cues.file(file), volume = volume, loop = loops }
  fields.priority = cues.priority(options.priority)
  return cues.begin("sound", fields, not loops and LONGEST[kind] or nil, not loops)
end

---@param file string
---@param options { volume: number?, loop: boolean? }?
function sound.play(file, options)
  options = arguments.options(options, { "volume", "loop" })
  return objects.new(Sound, { cue = begin("effect", file, options, options.loop == true) })
end

---@param file string
---@param options { volume: number?, priority: integer? }?
function sound.voice(file, options)
  return objects.new(Sound, { cue = begin("voice", file, arguments.options(options, { "volume", "priority" }), false) })
end

function sound.stop_music()
  local playing = music_of[tasks.owner()]
  if playing then owners.drop(playing) end
end

---Replaces the music that the same mode asked for before.
---@param file string
---@param options { volume: number?, priority: integer? }?
function sound.music(file, options)
  local cue = begin("music", file, arguments.options(options, { "volume", "priority" }), true)
  sound.stop_music()
  music_of[tasks.owner()] = cue
  return objects.new(Sound, { cue = cue })
end

api.sound = objects.namespace("sound", sound)
