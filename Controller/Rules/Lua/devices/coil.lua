local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"

---One owner's wish for a coil to be on. The coil is released when the last is dropped.
---@class Hold: Possession
---@field coil Device
---@field run integer The handler's run that asked for it.

local Coil = devices.class("coil")

---@type Hold[]
local holds = {}
local handed_over = {}

local function find_hold(coil, owner)
  for _, hold in ipairs(holds) do
    if hold.coil == coil and (not owner or hold.owner == owner) then return hold end
  end
end

local function release(coil)
  effects.assume(coil, "held", false)
  effects.act(native.coil_release, coil.index)
end

local function end_hold(ended)
  for i = #holds, 1, -1 do
    if holds[i] == ended then table.remove(holds, i) end
  end
  if not find_hold(ended.coil) and not handed_over[ended.coil.name] then release(ended.coil) end
end

local function drop_holds(field, value)
  for i = #holds, 1, -1 do
    if holds[i][field] == value then owners.drop(holds[i]) end
  end
end

table.insert(tasks.on_failure, function(run) drop_holds("run", run) end)

function Coil.properties.held(coil) return effects.read(coil, "held", native.coil_held(coil.index)) end

---@param time Time?
---@return boolean done, string? reason
function Coil.methods.pulse(coil, time)
  return effects.act(native.coil_pulse, coil.index, time ~= nil and arguments.time(time) or nil)
end

---@return boolean done, string? reason
function Coil.methods.hold(coil)
  local owner = tasks.owner()
  if not owner.running then return false, "its mode has stopped" end

  -- Owned before it is on, so that no error can come between the two.
  local hold = not find_hold(coil, owner) and { coil = coil, run = tasks.current().run }
  if hold then owners.adopt(owner, hold) end
  local done, refusal = effects.act(native.coil_hold, coil.index)
  if hold and done then
    hold.undo, holds[#holds + 1] = end_hold, hold
  elseif hold then
    owners.drop(hold)
  end
  effects.assume(coil, "held", true)
  return done, refusal
end

function Coil.methods.release(coil)
  if find_hold(coil) then drop_holds("coil", coil) else release(coil) end
end

devices.create(Coil)

require("runtime.entries").held_coils = function()
  local names = {}
  for i, hold in ipairs(holds) do names[i] = hold.coil.name end
  return names
end

return {
  ---Leaves these coils on when their holds end, since the next rules hold them too.
  ---@param names string[]
  hand_over = function(names)
    for _, name in ipairs(names) do handed_over[name] = true end
  end,
}
