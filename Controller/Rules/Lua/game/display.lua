local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local cues = require "game.cues"
local objects = require "runtime.objects"
local players = require "game.players"
local text = require "sandbox.text"
local timers = require "runtime.timers"

local LONGEST_TEXT = 500

local display = {}

local function words(value)
  if type(value) ~= "string" and type(value) ~= "number" then arguments.refuse("some text or a number", value) end
  return string.sub(text.show(value), 1, LONGEST_TEXT)
end

---Takes a bare time in place of `{ time = ... }`.
local function read_options(options, known)
  return arguments.options(type(options) == "table" and options or { time = options }, known)
end

local function time_left(cue) return cue.slot and math.max(0, cue.due - native.now()) or 0 end

local Item = cues.class("display item")

function Item.properties.left(item) return time_left(item.cue) // timers.MILLISECOND end

---@param detail string|number|nil
function Item.methods.set(item, new_text, detail)
  item.cue.fields.text, item.cue.fields.detail = words(new_text), detail and words(detail)
  cues.announce(item.cue)
end

---@param time Time
function Item.methods.add_time(item, time) cues.announce(item.cue, time_left(item.cue) + arguments.time(time)) end

local function present(fields, options, time, is_brief)
  fields.priority = cues.priority(options.priority)
  fields.detail = options.detail and words(options.detail)
  return objects.new(Item, { cue = cues.begin("display", fields, arguments.optional_time(time), is_brief) })
end

---@param options Time|{ time: Time?, detail: string|number|nil, priority: integer? }|nil
function display.say(message, options)
  options = read_options(options, { "time", "detail", "priority" })
  return present({ kind = "message", text = words(message) }, options, options.time or "2s", true)
end

---@param options { detail: string|number|nil, priority: integer? }?
function display.status(message, options)
  return present({ kind = "status", text = words(message) }, arguments.options(options, { "detail", "priority" }))
end

---@param time Time
---@param options { detail: string|number|nil, priority: integer? }?
function display.timer(label, time, options)
  arguments.time(time)
  return present({ kind = "timer", text = words(label) }, arguments.options(options, { "detail", "priority" }), time)
end

---@param file string
---@param options Time|{ time: Time?, priority: integer? }|nil
function display.picture(file, options)
  options = read_options(options, { "time", "priority" })
  return present({ kind = "picture", file = cues.file(file) }, options, options.time, options.time ~= nil)
end

---@param file string
---@param options Time|{ time: Time?, loop: boolean?, priority: integer? }|nil
function display.video(file, options)
  options = read_options(options, { "time", "loop", "priority" })
  local fields = { kind = "video", file = cues.file(file), loop = options.loop == true }
  return present(fields, options, options.time, options.time ~= nil)
end

---@param number number
---@return string text With commas between its thousands.
function display.number(number)
  local whole = players.points(number)
  local grouped = string.gsub(string.gsub(string.reverse(tostring(math.abs(whole))), "%d%d%d", "%0,"), ",$", "")
  return (whole < 0 and "-" or "") .. string.reverse(grouped)
end

api.display = objects.namespace("display", display)
