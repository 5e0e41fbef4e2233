local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local timers = require "runtime.timers"

local Output = devices.class("output")

local function apply(output, level)
  effects.assume(output, "level", level or 0)
  return effects.act(native.output_set, output.index, level or 0)
end

local wishes = require("devices.wishes")(apply)

-- A handler that fails will never reach its `off`.
table.insert(tasks.on_failure, function(run) wishes.drop(function(wish) return wish.run == run end) end)

function Output.properties.level(output) return effects.read(output, "level", native.output_level(output.index)) end

function Output.properties.active(output) return Output.properties.level(output) > 0 end

---Whoever turned it on.
function Output.methods.off(output)
  wishes.forget(output)
  return apply(output, 0)
end

---@param level number From 0 to 1.
---@return boolean done, string? reason
function Output.methods.set(output, level)
  if arguments.number(level, "a level", 0, 1) == 0 then return Output.methods.off(output) end
  return wishes.make(output, level, tasks.owner())
end

---@return boolean done, string? reason
function Output.methods.on(output) return wishes.make(output, 1, tasks.owner()) end

---Timed by the host, so never for a load that could not stand being left on.
---@param time Time
---@param level number?
---@return boolean done, string? reason
function Output.methods.pulse(output, time, level)
  local length = arguments.time(time)
  level = level == nil and 1 or arguments.number(level, "a level", 0, 1)
  local pulse = owners.new(tasks.owner())
  timers.set_after(timers.new(pulse, function() owners.drop(pulse) end), length)
  return wishes.make(output, level, pulse)
end

devices.create(Output)
