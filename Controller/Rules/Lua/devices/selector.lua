local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"
local events = require "runtime.events"
local objects = require "runtime.objects"
local owners = require "runtime.owners"
local place = require "runtime.place"
local signals = require "runtime.signals"
local tasks = require "runtime.tasks"

local Selector = devices.class("selector")

local function current(selector) return effects.read(selector, "input", native.selector_input(selector.index)) end

local wishes = require("devices.wishes")(function(selector, input)
  input = input or selector.unwished
  if not input then return true end
  effects.assume(selector, "input", input)
  return effects.act(native.selector_select, selector.index, input)
end)

---@param input string|integer
---@return integer
local function number_of(selector, input)
  local name = type(input) == "number" and tostring(math.tointeger(input) or input) or arguments.text(input, "an input's name")
  local number, fault = native.selector_find(selector.index, name)
  return number or place.fail("%s", fault)
end

local function choose(selector, input)
  if not wishes.any(selector) then selector.unwished = current(selector) end
  return wishes.make(selector, input, tasks.owner())
end

---@return string|integer|nil input Its name, or else its number; "off"; or nil while nothing is known.
function Selector.properties.input(selector)
  local input = current(selector)
  return input and native.selector_name(selector.index, input)
end

function Selector.properties.confirmed(selector) return native.selector_confirmed(selector.index) end

---@param input string|integer
function Selector.methods.select(selector, input) return choose(selector, number_of(selector, input)) end

function Selector.methods.off(selector) return choose(selector, 0) end

---@param handler fun(selector: table, input: string|integer)
function Selector.methods.on_press(selector, handler) return events.handle(selector.signal, handler) end

local selectors = devices.create(Selector, function(selector) selector.signal = signals.new() end)

-- A hand on the front panel overrules whatever was asked for before.
if selectors[0] then
  signals.listen(events.signal_of("selector_pressed"), owners.root, function(_, object, input)
    local selector = objects.state_of(object)
    if not selector or selector.class ~= Selector then return end
    wishes.forget(selector)
    signals.fire(selector.signal, object, input)
  end, math.huge)
end

return { number_of = number_of }
