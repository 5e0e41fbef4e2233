-- A device that is on because owners want it on, such as a held coil. It goes off when the last of them lets go.
local effects = require "runtime.effects"
local handover = require "runtime.handover"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"

---@class Claim: Possession
---@field toggle Toggle
---@field device Device
---@field aspect string
---@field is_for_good boolean
---@field run integer The handler's run that made it.

---@class Toggle
---@field property string The device's property that tells whether it is on.
---@field is_on fun(index: integer): boolean
---@field turn_on fun(index: integer, ...): string?
---@field turn_off fun(index: integer)
---@field is_harmless boolean? No coil is on, so it may outlast a failed handler or a reload.

local claims = {}

---@type Claim[]
local all = {}
handover.watch(all)

local function find(toggle, device, owner)
  for _, claim in ipairs(all) do
    if claim.toggle == toggle and claim.device == device and (not owner or claim.owner == owner) then return claim end
  end
end

local function turn_off(toggle, device)
  effects.assume(device, toggle.property, false)
  effects.act(toggle.turn_off, device.index)
end

local function unlist(claim)
  for i = #all, 1, -1 do
    if all[i] == claim then table.remove(all, i) end
  end
end

local function let_go(claim)
  unlist(claim)
  -- What a player has earned outside any mode, such as a kickback, is not taken away by a reload.
  local is_kept = handover.keeps(claim) or (claim.toggle.is_harmless and claim.is_for_good)
  if not is_kept and not find(claim.toggle, claim.device) then turn_off(claim.toggle, claim.device) end
end

local function forget(toggle, device)
  for claim in function() return find(toggle, device) end do
    claim.undo = unlist
    owners.drop(claim)
  end
end

table.insert(tasks.on_failure, function(run)
  for i = #all, 1, -1 do
    if all[i].run == run and not all[i].toggle.is_harmless then owners.drop(all[i]) end
  end
end)

---Gives a class a property, and the methods that turn it on and off.
---@param class Class
---@param on string
---@param off string
---@param toggle Toggle
---@param check (fun(...): ...)? Checks what the script passed when turning it on.
function claims.define(class, on, off, toggle, check)
  local function is_on(device) return effects.read(device, toggle.property, toggle.is_on(device.index)) end
  class.properties[toggle.property] = is_on

  class.methods[on] = function(device, ...)
    local owner, argument = tasks.owner(), check and check(...)
    if not owner.running then return false, "its mode has stopped" end

    -- The machine may have turned it off since, as at the end of a ball.
    if not is_on(device) then forget(toggle, device) end

    -- Owned before it is on, so that no error can come between the two.
    local claim = not find(toggle, device, owner) and {
      toggle = toggle, device = device, aspect = toggle.property, run = tasks.current().run, is_for_good = owner == owners.root,
    }
    if claim then owners.adopt(owner, claim) end
    local done, refusal = effects.act(toggle.turn_on, device.index, argument)
    effects.assume(device, toggle.property, true)
    if claim and done then
      claim.undo, all[#all + 1] = let_go, claim
    elseif claim then
      owners.drop(claim)
    end
    if done then return true end
    return false, refusal
  end

  class.methods[off] = function(device)
    forget(toggle, device)
    turn_off(toggle, device)
  end
end

return claims
