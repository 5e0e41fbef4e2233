-- Loads a file of the builder's tests, and runs one of them beside the rules.
local native = require "native"
local arguments = require "runtime.arguments"
local entries = require "runtime.entries"
local globals = require("runtime.environment").globals
local loading = require "runtime.loading"
local place = require "runtime.place"
local prompt = require "runtime.prompt"
local tasks = require "runtime.tasks"

local names, bodies = {}, {}
local running

-- The rules cannot see the helpers, so they behave as they do on the machine.
local helpers = setmetatable({}, { __index = globals })
require("testing.moves")(helpers)
require("testing.expectations")(helpers)
require("testing.auxiliary")(helpers)
if native.test_play_until then require("testing.recorded")(helpers) end

---@param name string
---@param body function
function helpers.test(name, body)
  if running then place.fail("a test cannot be inside another") end
  name, body = arguments.text(name, "the test's name"), arguments.handler(body)
  names[#names + 1], bodies[#bodies + 1] = name, body
end

---@return string[]?
function entries.load_tests(file)
  local has_ended
  local is_sound = loading.run(function()
    loading.compile(file, setmetatable({}, { __metatable = "globals", __index = helpers, __newindex = globals }))()
    has_ended = true
  end)
  if is_sound and not has_ended then native.report(file, 0, "a test file may wait only inside a test") end
  return is_sound and has_ended and names or nil
end

function entries.run_test(number, index)
  prompt.answer(number, function()
    running, place.handler = tasks.current(), bodies[index]
    running.handler = bodies[index]
    bodies[index]()
  end)
end

function entries.place_of_test() return string.format("%s:%d", place.here(running.thread)) end

return helpers
