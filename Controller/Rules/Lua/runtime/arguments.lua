-- Checks what scripts pass in, and says what was expected.
local native = require "native"
local place = require "runtime.place"
local text = require "sandbox.text"
local order = require "sandbox.order"
local timers = require "runtime.timers"

local fail, MILLISECOND = place.fail, timers.MILLISECOND

local UNITS = { [""] = 1, ms = 1, s = 1000, min = 60000 }
local LONGEST_MILLISECONDS = 365 * 24 * 3600 * 1000

---@alias Time number|string Milliseconds, or text such as "30ms", "2.5s" or "1min".
---@alias Colour integer|string A name, "#rrggbb" or 0xrrggbb.

local arguments = {}

---@param expected string
function arguments.refuse(expected, value) fail("expected %s, but got %s", expected, text.quote(value)) end

---@param time Time
---@return integer ticks
function arguments.time(time)
  local milliseconds = time
  if type(time) == "string" and #time < 40 then
    local number, unit = string.match(time, "^%s*([%d.]+)%s*(%a*)%s*$")
    number, unit = tonumber(number or ""), UNITS[string.lower(unit or "")]
    milliseconds = number and unit and number * unit
  end
  local is_sound = type(milliseconds) == "number" and milliseconds >= 0 and milliseconds <= LONGEST_MILLISECONDS
  if not is_sound then arguments.refuse('a time, such as 250, "250ms", "2.5s" or "1min"', time) end
  return math.floor(milliseconds * MILLISECOND + 0.5)
end

---@param time Time?
---@return integer? ticks
function arguments.optional_time(time) return time ~= nil and arguments.time(time) or nil end

---@param colour Colour
---@return integer
function arguments.colour(colour)
  if type(colour) == "string" then
    local rgb, fault = native.colour(colour)
    return rgb or fail("%s", fault)
  end
  local rgb = type(colour) == "number" and math.tointeger(colour)
  if not rgb or rgb < 0 or rgb > 0xffffff then arguments.refuse('a colour, such as "red", "#ff8000" or 0xff8000', colour) end
  return rgb
end

---@return function
function arguments.handler(handler)
  if type(handler) ~= "function" then arguments.refuse("a function, such as function() ... end", handler) end
  return handler
end

---@param what string
---@return string
function arguments.text(value, what)
  if type(value) ~= "string" or value == "" or #value > 1000 then arguments.refuse(what .. " in quotes", value) end
  return value
end

---@param what string
---@return number
function arguments.number(value, what, least, most)
  local is_sound = type(value) == "number" and value >= least and value <= most
  if not is_sound then arguments.refuse(string.format("%s from %s to %s", what, least, most), value) end
  return value
end

---@param what string
---@return integer
function arguments.integer(value, what, least, most)
  return math.tointeger(arguments.number(value, what, least, most)) or arguments.refuse(what .. " that is whole", value)
end

---The end of a message about an unknown name: the nearest of those that are known, or else all of them.
---@param known string[]
---@return string
function arguments.way_out(name, known)
  local suggestion = native.suggest(type(name) == "string" and name or "", known)
  if suggestion ~= "" or #known == 0 or #known > 16 then return suggestion end
  return "; there are " .. table.concat(known, ", ")
end

---Copies a table of options, so that a misspelt one is an error and no metamethod runs later.
---@param known string[]
---@return table
function arguments.options(options, known)
  if options == nil then return {} end
  if type(options) ~= "table" then arguments.refuse(string.format("options, such as { %s = ... }", known[1]), options) end
  local copy = {}
  for _, name in ipairs(known) do copy[name] = rawget(options, name) end
  for name in order.next, options do
    if copy[name] == nil then fail("there is no option %s%s", text.quote(name), arguments.way_out(name, known)) end
  end
  return copy
end

return arguments
