-- What several owners want of one device. The latest wish holds, and when its owner stops, the one before it does again.
local handover = require "runtime.handover"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"

---@class Wish: Possession
---@field device Device
---@field value number
---@field run integer The handler's run that made it.

---@param apply fun(device: Device, value: number?): boolean, string? Gets nil when no wish is left.
return function(apply)
  local wishes = {}

  ---@type Wish[]
  local all = {}
  handover.watch(all)

  local function latest(device)
    for i = #all, 1, -1 do
      if all[i].device == device then return all[i] end
    end
  end

  local function withdraw(wish)
    local held = latest(wish.device) == wish
    for i = #all, 1, -1 do
      if all[i] == wish then table.remove(all, i) end
    end
    if held and not wish.silent and not handover.keeps(wish) then
      local before = latest(wish.device)
      apply(wish.device, before and before.value)
    end
  end

  ---@param matches fun(wish: Wish): boolean
  ---@param silent boolean? Leaves the device as it is.
  function wishes.drop(matches, silent)
    local found = {}
    for _, wish in ipairs(all) do
      if matches(wish) then found[#found + 1] = wish end
    end
    for _, wish in ipairs(found) do
      wish.silent = silent
      owners.drop(wish)
    end
  end

  ---@param device Device
  function wishes.forget(device) wishes.drop(function(wish) return wish.device == device end, true) end

  ---@param device Device
  function wishes.any(device) return latest(device) ~= nil end

  ---Takes the place of the same owner's earlier wish.
  ---@param device Device
  ---@param value number
  ---@param owner Owner
  ---@return boolean done, string? reason
  function wishes.make(device, value, owner)
    -- Owned before it takes effect, so that no error can come between the two.
    local wish = { device = device, value = value, run = tasks.current().run }
    if not owners.adopt(owner, wish) then return false, "its mode has stopped" end
    local done, refusal = apply(device, value)
    if not done then
      owners.drop(wish)
      return false, refusal
    end
    wish.undo, all[#all + 1] = withdraw, wish
    wishes.drop(function(old) return old ~= wish and old.device == device and old.owner == owner end)
    return true
  end

  return wishes
end
