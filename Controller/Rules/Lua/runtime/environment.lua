-- The globals that scripts see: their own, then Backbox's, then the safe part of Lua's.
local native = require "native"
local objects = require "runtime.objects"
local place = require "runtime.place"
local text = require "sandbox.text"

local reserved = native.reserved()

local environment = {
  ---Backbox's globals. A script may override those that are not reserved.
  api = {},
  ---Globals whose value is worked out each time they are read.
  ---@type table<string, function>
  computed = {},
  globals = {},
}

local api, computed, globals = environment.api, environment.computed, environment.globals
local standard = require("sandbox.standard")(globals)

setmetatable(api, { __index = standard })
setmetatable(standard, { __index = function(_, name) return computed[name] and computed[name]() end })
setmetatable(globals, {
  __metatable = "globals",
  __index = api,
  __newindex = function(_, name, value)
    if reserved[name] then place.fail("%s", reserved[name]) end
    rawset(globals, name, value)
  end,
})

function api.log(...) native.say(text.line(...)) end

api.print = api.log

require("runtime.entries").api_names = function()
  local names = objects.all_members()
  for _, source in ipairs { api, computed } do
    for name in next, source do names[#names + 1] = { "", name } end
  end
  local helpers = native.test_hit and require("testing.harness") or {}
  for name in next, helpers do names[#names + 1] = { "", name } end
  return names
end

return environment
