-- `setting("name", { ... })` declares an operator's setting, and `setting.name` is its value.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local effects = require "runtime.effects"
local place = require "runtime.place"

local OPTIONS = { "default", "label", "min", "max", "choices" }

local function read(_, name)
  local value, fault = native.setting_value(arguments.text(name, "a setting's name"))
  if fault then place.fail("%s", fault) end
  return value
end

---@param options { default: any, label: string?, min: number?, max: number?, choices: any[]? }
local function declare(_, name, options)
  name, options = arguments.text(name, "a setting's name"), arguments.options(options, OPTIONS)
  if options.choices ~= nil and (type(options.choices) ~= "table" or rawget(options.choices, 1) == nil) then
    arguments.refuse('a list of choices, such as { "easy", "hard" }', options.choices)
  end
  local fault = native.setting_declare(name, arguments.text(options.label or name, "a label"), options.default,
    arguments.number(options.min or -math.huge, "a least value", -math.huge, math.huge),
    arguments.number(options.max or math.huge, "a greatest value", -math.huge, math.huge), options.choices)
  if fault then place.fail("%s", fault) end
  return read(nil, name)
end

api.setting = setmetatable({}, {
  __metatable = "setting",
  __call = declare,
  __index = read,
  __newindex = function(_, name, value)
    read(nil, name)
    effects.once(native.setting_set, name, value)
  end,
})
