-- Lights. A row is a list of lights, and also one light that stands for them all.
local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local layers = require "runtime.layers"
local objects = require "runtime.objects"
local place = require "runtime.place"
local tasks = require "runtime.tasks"

local Light = devices.class("light")

local function paint(brush, light, rgb, time)
  local ticks = arguments.optional_time(time) or 0
  local layer = layers.of(tasks.owner())
  if layer then brush(layer, light.first, light.count, rgb, ticks) end
end

---@param colour Colour
---@param fade Time?
---@param blue nil Only here to catch set(255, 0, 0), which would otherwise be blue.
function Light.methods.set(light, colour, fade, blue)
  if type(colour) == "number" and type(blue) == "number" then
    place.fail('a colour is one value, such as "red", "#ff8000" or 0xff8000, and not three')
  end
  paint(native.light_set, light, arguments.colour(colour), fade)
end

---@param colour Colour
---@param period Time? A whole cycle of on and off.
function Light.methods.blink(light, colour, period) paint(native.light_blink, light, arguments.colour(colour), period or 500) end

---@param fade Time?
function Light.methods.off(light, fade) paint(native.light_set, light, 0, fade) end

---@param fade Time?
function Light.methods.clear(light, fade) paint(native.light_clear, light, 0, fade) end

function Light.properties.colour(light) return native.light_colour(light.first) end

devices.create(Light, function(row)
  local is_row
  row.first, row.count, is_row = native.light_row(row.index)
  if not is_row then return end
  row.items = {}
  for i = 1, row.count do
    local first = row.first + i - 1
    local x, y = native.light_position(first)
    local name = row.name .. "[" .. i .. "]"
    row.items[i] = objects.new(Light, { name = name, tags = row.tags, first = first, count = 1, x = x, y = y })
  end
end)
