-- Something that a script wants seen or heard. The machine only announces its beginning and its end.
local native = require "native"
local arguments = require "runtime.arguments"
local effects = require "runtime.effects"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

---@class Cue: Timer
---@field channel "display"|"sound"
---@field fields table What its event carries.
---@field tie Possession? Ends it with its mode.
---@field ends_itself boolean? A sound that plays once. Its timer only says when to forget it.

local cues = {}

local function finish(cue)
  timers.clear(cue)
  if cue.tie then owners.drop(cue.tie) end
  effects.act(native.cue_end, cue.channel, cue.fields.id, cue.has_played)
end

local function expire(cue)
  cue.has_played = cue.ends_itself
  owners.drop(cue)
end

---Announces the cue, or a change to it. A length starts afresh.
---@param cue Cue
---@param length integer? In ticks.
function cues.announce(cue, length)
  if not cue.owner then return end
  if length then timers.set_after(cue, length) end
  local left = cue.slot and not cue.ends_itself and (cue.due - native.now()) // timers.MILLISECOND
  cue.fields.duration = left or nil
  effects.act(native.cue_begin, cue.channel, cue.fields)
end

---@param channel "display"|"sound"
---@param fields table
---@param length integer? In ticks; nil for as long as its mode runs.
---@param is_brief boolean? A message or an effect. If it is a mode's parting word, it outlives the mode.
---@return Cue
function cues.begin(channel, fields, length, is_brief)
  local owner = tasks.owner()
  fields.id, fields.priority, fields.mode = native.cue_number(), fields.priority or owner.priority, owner.mode
  if is_brief and effects.is_resuming or not (is_brief or owner.running) then return { fields = fields } end

  local cue, began = timers.new(owners.root, expire), native.now()
  cue.channel, cue.fields, cue.ends_itself, cue.undo = channel, fields, channel == "sound" and is_brief, finish
  cues.announce(cue, length)
  cue.tie = owner ~= owners.root and owners.defer(owner, function()
    if not (is_brief and native.now() == began) then owners.drop(cue) end
  end)
  return cue
end

---@param kind string
---@return Class
function cues.class(kind)
  local class = objects.class(kind)
  function class.methods.cancel(state) owners.drop(state.cue) end
  function class.properties.active(state) return state.cue.owner ~= nil end
  return class
end

---@return integer?
function cues.priority(priority) return priority and arguments.integer(priority, "a priority", -1000000, 1000000) end

---@return string
function cues.file(name)
  local path = string.gsub(arguments.text(name, "a file's name"), "\\", "/")
  if string.find("/" .. path .. "/", "/%.?%.?/") or string.find(path, "[:%c]") then
    arguments.refuse("the name of a file within media/", name)
  end
  return path
end

return cues
