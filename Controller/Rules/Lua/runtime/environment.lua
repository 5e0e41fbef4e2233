-- The globals that scripts see: their own, then Backbox's, then the safe part of Lua's.
local native = require "native"
local place = require "runtime.place"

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

function api.log(...) native.say(require("sandbox.text").line(...)) end

api.print = api.log

return environment
