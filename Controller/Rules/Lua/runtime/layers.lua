-- Each owner paints lights on a layer of its own, which goes when the owner stops.
local native = require "native"
local owners = require "runtime.owners"

local layers = {}

---Of two layers with one priority, the one that was asked for later is on top.
---@param owner Owner
---@return integer? layer Nil if the owner has stopped.
function layers.of(owner)
  if not owner.layer and owner.running then
    owners.defer(owner, function()
      native.layer_free(owner.layer)
      owner.layer = nil
    end)
    owner.layer = native.layer_new(owner.priority)
  end
  return owner.layer
end

layers.of(owners.root)

return layers
