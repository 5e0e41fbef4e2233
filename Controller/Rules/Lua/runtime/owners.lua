-- Everything that a script starts has an owner: the rules as a whole, a mode, a show or a wait. Stopping the owner
-- undoes it all, newest first.
local place = require "runtime.place"

local MOST_POSSESSIONS = 10000

---@class Possession
---@field undo fun(self: Possession)?
---@field owner Owner? Nil once it has been undone.
---@field older Possession?
---@field newer Possession?

---@class Owner: Possession
---@field priority integer
---@field running boolean
---@field newest Possession?
---@field layer integer? Its light layer, once it has painted.
---@field mode string? The mode that it is, or is part of.

local owners = {}
local count = 0

---@type Owner
owners.root = { priority = 0, running = true }

---An owner that has stopped takes nothing, so what its last handler still starts comes to nothing.
---@param owner Owner
---@param possession Possession
---@return boolean
function owners.adopt(owner, possession)
  if not owner.running then return false end
  if count >= MOST_POSSESSIONS and place.handler then
    place.fail("the rules have %d handlers, timers and waits at once; look for a handler that adds more each time it runs",
      MOST_POSSESSIONS)
  end
  local older = owner.newest
  possession.owner, possession.older = owner, older
  if older then older.newer = possession end
  owner.newest, count = possession, count + 1
  return true
end

---Undoes a possession or stops an owner, unless that has been done.
---@param possession Possession
function owners.drop(possession)
  local owner, older, newer = possession.owner, possession.older, possession.newer
  if not owner then return end
  if older then older.newer = newer end
  if newer then newer.older = older else owner.newest = older end
  possession.owner, possession.older, possession.newer, count = nil, nil, nil, count - 1
  if possession.undo then possession:undo() end
end

---@param owner Owner
function owners.stop(owner)
  owner.running = false
  while owner.newest do owners.drop(owner.newest) end
end

---@param parent Owner
---@param priority integer?
---@return Owner
function owners.new(parent, priority)
  local owner = { priority = priority or parent.priority, mode = parent.mode, undo = owners.stop }
  owner.running = owners.adopt(parent, owner)
  return owner
end

---Calls `undo` when the owner stops, or when the result is dropped.
---@param owner Owner
---@param undo function
---@return Possession
function owners.defer(owner, undo)
  local possession = { undo = undo }
  owners.adopt(owner, possession)
  return possession
end

return owners
