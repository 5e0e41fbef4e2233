-- What a test does and checks at an auxiliary box. Each move returns once the rules have heard of it.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local common = require "testing.common"
local place = require "runtime.place"
local selectors = require "devices.selector"
local text = require "sandbox.text"

---In milliseconds: for a command to reach a pin, for the slowest box to follow, and for the slowest poll.
local WIRE_TIME, FOLLOW_TIME, PATIENCE = 30, 500, 70000

local LEVELS = { off = 0, on = 1 }

---A PWM pin has only so many steps.
local TOLERANCE = 0.011

local function await(condition, device)
  if not common.eventually(condition, PATIENCE) then place.fail("%s: the machine did not notice", text.show(device)) end
  api.wait(1)
end

local function expect_pin(device, read, matches, wanted, describe)
  api.wait(WIRE_TIME)
  if not common.eventually(function() return matches(read()) end, FOLLOW_TIME) then
    place.fail("%s: expected %s, but got %s", text.show(device), text.show(wanted), text.show(describe(read())))
  end
end

local function set_plugged(platform, plugged)
  local name, known = text.show(platform), native.test_boards()
  for _, each in ipairs(known) do
    if each == name then
      native.test_plug(name, plugged)
      return await(function() return native.test_board_ready(name) == plugged end, name)
    end
  end
  place.fail("there is no platform %s%s", text.quote(name), arguments.way_out(name, known))
end

return function(helpers)
  function helpers.unplug(platform) set_plugged(platform, false) end
  function helpers.plug(platform) set_plugged(platform, true) end

  ---@param value number In the units of its `range`.
  function helpers.set_analog(analog, value)
    local index = common.device(analog, "analog").index
    local least, most = native.analog_scale(index)
    native.test_set_analog(index, arguments.number(value, "a value", least, most))
    await(function() return native.test_analog_read(index) end, analog)
  end

  function helpers.count_pulses(counter, count)
    local index, heard = common.device(counter, "counter").index, 0
    count = arguments.integer(count, "a count", 0, 10000)
    local listening = counter:on_count(function(_, pulses) heard = heard + pulses end)
    native.test_count(index, count)
    await(function() return heard >= count end, counter)
    listening:cancel()
  end

  function helpers.press_input(selector, input)
    local state = common.device(selector, "selector")
    local number = selectors.number_of(state, input)
    native.test_press_input(state.index, number)
    api.wait(WIRE_TIME)
    await(function() return native.selector_input(state.index) == native.test_selector_input(state.index) end, selector)
  end

  ---@param level "on"|"off"|number
  function helpers.expect_output(output, level)
    local index = common.device(output, "output").index
    local wanted = LEVELS[level] or arguments.number(level, '"on", "off" or a level', 0, 1)
    expect_pin(output, function() return native.test_output_level(index) end,
      function(actual) return math.abs(actual - wanted) <= (wanted % 1 == 0 and 0 or TOLERANCE) end, level,
      function(actual) return actual == 0 and "off" or actual == 1 and "on" or actual end)
  end

  function helpers.expect_selector(selector, input)
    local state = common.device(selector, "selector")
    local wanted = selectors.number_of(state, input)
    expect_pin(selector, function() return native.test_selector_input(state.index) end,
      function(actual) return actual == wanted end, input,
      function(actual) return native.selector_name(state.index, actual) end)
  end
end
