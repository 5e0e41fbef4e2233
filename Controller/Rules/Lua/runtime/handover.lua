-- At a reload the new rules take hold of what they want before the old ones let go. This tells the old ones what to leave.
local handover = {}

local lists, kept = {}, {}

---@param wish { device: Device, aspect: string? }
local function key_of(wish) return wish.device.class.kind .. " " .. wish.device.name .. " " .. (wish.aspect or "") end

---@param list { device: Device, aspect: string? }[] A module's live list of what owners want of its devices.
function handover.watch(list) lists[#lists + 1] = list end

---@return string[] keys
function handover.wanted()
  local keys = {}
  for _, list in ipairs(lists) do
    for _, wish in ipairs(list) do keys[#keys + 1] = key_of(wish) end
  end
  return keys
end

---@param keys string[] What the next rules want.
function handover.begin(keys)
  handover.is_under_way = true
  for _, key in ipairs(keys) do kept[key] = true end
end

---@param wish { device: Device, aspect: string? }
---@return boolean
function handover.keeps(wish) return handover.is_under_way and kept[key_of(wish)] or false end

return handover
