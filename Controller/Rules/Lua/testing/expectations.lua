-- What a test checks. A failure says what was expected and what was found.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local common = require "testing.common"
local events = require "runtime.events"
local objects = require "runtime.objects"
local order = require "sandbox.order"
local place = require "runtime.place"
local text = require "sandbox.text"

---In milliseconds: for a command to reach a pin, and for the slowest blink or fade to show.
local WIRE_TIME, LIGHT_TIME = 30, 5000
local MOST_LISTED = 10

local heard, shown, played = {}, {}, {}

local raise = events.raise
function events.raise(name, ...)
  local first = ...
  heard[name] = (heard[name] or 0) + 1
  if name == "display_started" and type(first) == "table" then
    shown[#shown + 1] = table.concat({ first.text or first.file, first.detail }, " ")
  elseif name == "sound_started" and type(first) == "table" then
    played[#played + 1] = first.file
  end
  return raise(name, ...)
end

---A recorded test has no wire to wait for, and must be in time for its next move.
local let_pass = native.test_play_until and function() end or api.wait

local function mismatch(expected, actual, subject)
  place.fail("%sexpected %s, but got %s", subject and text.show(subject) .. ": " or "", expected, actual)
end

local function is_same(a, b, depth)
  if a == b then return true end
  if type(a) ~= "table" or type(b) ~= "table" or objects.state_of(a) or objects.state_of(b) or depth > 50 then return false end
  for key, value in order.next, a do
    if not is_same(value, b[key], depth + 1) then return false end
  end
  for key in order.next, b do
    if a[key] == nil then return false end
  end
  return true
end

local function latest(list) return list[1] and text.inspect { table.unpack(list, math.max(1, #list - MOST_LISTED + 1)) } end

local function hex(rgb) return rgb == 0 and "off" or string.format("#%06x", rgb) end

local function pulses(coil)
  local index = common.device(coil, "coil").index
  let_pass(WIRE_TIME)
  return native.test_coil_kicks(index)
end

---Returns an expectation that something in the list contains a text.
local function expect_among(list, what)
  return function(wanted)
    arguments.text(wanted, what)
    let_pass(1)
    for _, entry in ipairs(list) do
      if string.find(entry, wanted, 1, true) then return end
    end
    mismatch(text.quote(wanted), latest(list) or "nothing")
  end
end

return function(helpers)
  helpers.pulses = pulses
  helpers.expect_display = expect_among(shown, "some text")
  helpers.expect_sound = expect_among(played, "a file's name")

  ---With one argument, that it is true; with two, that they are equal. A third names what is being checked.
  function helpers.expect(actual, ...)
    local expected, subject = ...
    if select("#", ...) == 0 then
      if not actual then mismatch("true", text.inspect(actual)) end
    elseif not is_same(actual, expected, 0) then
      mismatch(text.inspect(expected), text.inspect(actual), subject)
    end
  end

  function helpers.expect_between(actual, least, most)
    local is_within = type(actual) == "number" and actual >= least and actual <= most
    if not is_within then
      mismatch(string.format("a number from %s to %s", least, most), text.inspect(actual))
    end
  end

  function helpers.expect_pulses(coil, count)
    local actual = pulses(coil)
    if actual ~= count then mismatch(text.inspect(count) .. (count == 1 and " pulse" or " pulses"), actual, coil) end
  end

  function helpers.expect_coil(coil, state)
    local index = common.device(coil, "coil").index
    if state ~= "on" and state ~= "off" then arguments.refuse('"on" or "off"', state) end
    let_pass(WIRE_TIME)
    local actual = native.test_coil_driven(index) and "on" or "off"
    if actual ~= state then mismatch(state, actual, coil) end
  end

  ---The colour is the one that the rules ask for now. The pin must then follow, whatever gamma and the lamp make of it.
  function helpers.expect_light(lights, colour)
    local rgb, list = arguments.colour(colour), objects.list(lights)
    if not list[1] then arguments.refuse("a light", lights) end
    for _, light in ipairs(list) do
      local actual = native.light_colour(common.device(light, "light").first)
      if actual ~= rgb then mismatch(type(colour) == "string" and colour or hex(rgb), hex(actual), light) end
    end
    for _, light in ipairs(native.test_play_until and {} or list) do
      local index = objects.state_of(light).first
      local function follows() return native.test_light_lit(index) == (native.light_colour(index) ~= 0) end
      if not common.eventually(follows, LIGHT_TIME) then mismatch("the board to show it", "no change at its pin", light) end
    end
  end

  ---@param count integer? Without it, at least once.
  function helpers.expect_event(name, count)
    arguments.text(name, "an event's name")
    let_pass(1)
    local actual = heard[name] or 0
    if count and actual ~= count or not count and actual == 0 then
      mismatch(count and text.inspect(count) or "at least 1", actual, "event " .. text.quote(name))
    end
  end
end
