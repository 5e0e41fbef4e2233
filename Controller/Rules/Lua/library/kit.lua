-- The standard library: what most games have, built from the same calls that a builder's rules use.
local api = require("runtime.environment").api
local objects = require "runtime.objects"

local kit = {}

-- Each part is compiled when it is first used.
for name, module in next, {
  lanes = "banks", targets = "banks", combo = "combos", timed_mode = "timed", hurry_up = "timed", skill_shot = "timed",
  lock = "locks",
} do
  kit[name] = function(...) return require("library." .. module)[name](...) end
end

api.kit = objects.namespace("kit", kit)
