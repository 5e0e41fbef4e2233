-- Starts the runtime, and returns the functions that the host calls.
--
-- These modules have the state's real globals, and scripts get an environment of their own. Strings share one
-- metatable, which leads to the scripts' `string`, so code here writes `string.sub(s)` and never `s:sub()`.
local native, seed = ...

local loaded = { native = native }
function require(name) -- luacheck: ignore 121
  if loaded[name] == nil then loaded[name] = native.module(name)() or true end
  return loaded[name]
end

math.randomseed(seed)
collectgarbage("incremental", 200, 100, 9)

require "runtime.events"
require "runtime.time"
require "runtime.modes"
require "runtime.loading"
require "runtime.prompt"
require "runtime.shows"
require "runtime.reload"
for _, kind in ipairs(native.kinds()) do require("devices." .. kind) end
require "game.flow"
require "game.settings"
require "game.display"
require "game.sound"
require "library.kit"
if native.test_set_switch then require "testing.harness" end

local entries = require "runtime.entries"
function entries.collect() return collectgarbage("step", 0) end
function entries.outline() return require("runtime.outline")() end
function entries.collect_all() collectgarbage() end
return entries
