-- Carries data from one Lua state to the next as text. Tables keep their shape, shared and circular ones too; devices
-- and modes go by name; functions and metatables belong to the old rules and stay behind.
local devices = require "runtime.devices"
local modes = require "runtime.modes"
local objects = require "runtime.objects"
local order = require "sandbox.order"

local MOST_BYTES = 2 * 1024 * 1024
local MOST_KEYS = 50000

local luggage = {}

local function escape(byte) return string.format("\\%03d", string.byte(byte)) end

local function literal(value)
  if type(value) ~= "string" then return string.format("%q", value) end
  return '"' .. string.gsub(value, '[%c"\\\128-\255]', escape) .. '"'
end

---Each table becomes a flat list of keys and values, in which another table is `{ its number }`.
---@param root table
---@return string? packed Nil if it is too large.
function luggage.pack(root)
  local tables, numbers, lines, size = { root }, { [root] = 1 }, {}, 0

  local function encode(value)
    local kind, state = type(value), objects.state_of(value)
    if state then return state.name and "{" .. literal(state.class.kind) .. "," .. literal(state.name) .. "}" end
    if kind == "function" or kind == "thread" then return nil end
    if kind == "string" and #value > MOST_BYTES then size = math.huge end
    if kind ~= "table" then return size <= MOST_BYTES and literal(value) end
    if not numbers[value] then tables[#tables + 1], numbers[value] = value, #tables + 1 end
    return "{" .. numbers[value] .. "}"
  end

  for number, source in ipairs(tables) do
    local parts, keys = {}, 0
    for _ in next, source do keys = keys + 1 end
    if keys > MOST_KEYS then return nil end
    for key, value in order.next, source do
      key, value = encode(key), encode(value)
      if key and value then parts[#parts + 1], size = key .. "," .. value, size + #key + #value + 2 end
      if size > MOST_BYTES then return nil end
    end
    lines[number] = "{" .. table.concat(parts, ",") .. "}"
  end
  return "return {" .. table.concat(lines, ",") .. "}"
end

local function find_object(kind, name)
  if kind == "mode" then return modes.find(name) and modes.find(name).object end
  local by_name, row, number = devices.all[kind] or {}, string.match(name, "^(.*)%[(%d+)%]$")
  local device = rawget(by_name, row or name)
  return row and device and device[tonumber(number)] or device
end

---Returns a function that writes the packed data into a table. Where that already holds a table, it is filled and not
---replaced, so whoever has hold of it sees the data too.
---@param packed string
---@return fun(root: table): table
function luggage.open(packed)
  local lists = load(packed, "=luggage", "t", {})()
  local earlier = {}
  return function(root)
    local made, queue = { root }, { 1 }

    local function decode(value, present)
      if type(value) ~= "table" then return value end
      if value[2] then return find_object(value[1], value[2]) end
      local number = value[1]
      if not made[number] then
        made[number] = type(present) == "table" and not objects.state_of(present) and present or earlier[number] or {}
        queue[#queue + 1], earlier[number] = number, made[number]
      end
      return made[number]
    end

    for _, number in ipairs(queue) do
      local target, list = made[number], lists[number]
      for i = 1, #list, 2 do
        local key = decode(list[i])
        if key ~= nil then rawset(target, key, decode(list[i + 1], rawget(target, key))) end
      end
    end
    return root
  end
end

return luggage
