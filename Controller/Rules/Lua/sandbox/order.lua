-- `next` in a fixed order: numbers, strings, false, true, then objects as they were made. Lua's own order changes from
-- one process to the next. Nothing here may do more or less work because of it, or budgets would vary too.
local native = require "native"
local budget = require "runtime.budget"

local raw_next, rawget, type, serial = next, rawget, type, native.serial

local RANKS = { number = 1, string = 2, boolean = 3 }
local OBJECTS = 4

---A table's keys when it was last walked. Keys that have gone since do no harm.
---@type table<table, { keys: any[], slots: table<any, integer> }>
local orders = setmetatable({}, { __mode = "k" })

local function sort_value(key, rank)
  if rank == OBJECTS then return serial(key) end
  if rank == RANKS.boolean then return key and 1 or 0 end
  return key
end

local function sort_keys(t)
  local ranked, key_of = { {}, {}, {}, {} }, { nil, nil, { [0] = false, true }, {} }
  for key in raw_next, t do
    local rank = RANKS[type(key)] or OBJECTS
    local values, value = ranked[rank], sort_value(key, rank)
    values[#values + 1] = value
    if rank == OBJECTS then key_of[rank][value] = key end
  end

  local keys, slots = {}, {}
  for rank, values in ipairs(ranked) do
    budget.charge(#values * 20)
    table.sort(values)
    for i = 1, #values do
      local key = values[i]
      if key_of[rank] then key = key_of[rank][key] end
      keys[#keys + 1] = key
      slots[key] = #keys
    end
  end
  orders[t] = { keys = keys, slots = slots }
  return orders[t]
end

local function current_order(t)
  local order = orders[t]
  if not order then return sort_keys(t) end
  local slots, count, has_new = order.slots, 0, false
  for key in raw_next, t do
    count = count + 1
    if not slots[key] then has_new = true end
  end
  return (has_new or count * 2 < #order.keys) and sort_keys(t) or order
end

---For a key that was removed before the table was sorted again.
local function slot_before(keys, key)
  local rank = RANKS[type(key)] or OBJECTS
  for slot = #keys, 1, -1 do
    local other = RANKS[type(keys[slot])] or OBJECTS
    if other < rank or (other == rank and sort_value(keys[slot], rank) < sort_value(key, rank)) then return slot end
  end
  return 0
end

local order = {}

function order.next(t, key)
  if type(t) ~= "table" then error("bad argument #1 to 'next' (table expected, got " .. type(t) .. ")", 2) end
  if key == nil and raw_next(t) == nil then return nil end
  local known = key ~= nil and orders[t] or current_order(t)
  local keys = known.keys
  for slot = (key == nil and 0 or known.slots[key] or slot_before(keys, key)) + 1, #keys do
    local value = rawget(t, keys[slot])
    if value ~= nil then return keys[slot], value end
  end
  return nil
end

function order.pairs(t)
  if type(t) ~= "table" then error("bad argument #1 to 'pairs' (table expected, got " .. type(t) .. ")", 2) end
  local metatable = debug.getmetatable(t)
  local custom = metatable and rawget(metatable, "__pairs")
  if custom then return custom(t) end
  return order.next, t, nil
end

return order
