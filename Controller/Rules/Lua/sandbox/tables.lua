-- The scripts' `table`. Each function pays for its loop first, and reads a length only once, since `__len` may lie.
local charge = require("runtime.budget").charge

local tables = { pack = table.pack }

local function length(list, name)
  if type(list) ~= "table" then error("bad argument #1 to '" .. name .. "' (table expected, got " .. type(list) .. ")", 3) end
  return #list
end

local function charge_span(first, last) charge(2 * ((tonumber(last) or 0) + 0.0 - (tonumber(first) or 0))) end

local function check_position(position, last, name)
  local whole = math.tointeger(position)
  if not whole or whole < 1 or whole > last then error("bad argument #2 to '" .. name .. "' (position out of bounds)", 3) end
  return whole
end

function tables.move(from, first, last, ...)
  charge_span(first, last)
  return table.move(from, first, last, ...)
end

function tables.insert(list, ...)
  local count, given = length(list, "insert"), select("#", ...)
  if given == 1 then
    list[count + 1] = ...
    return
  end
  if given ~= 2 then error("wrong number of arguments to 'insert'", 2) end
  local position, value = ...
  position = check_position(position, count + 1, "insert")
  tables.move(list, position, count, position + 1)
  list[position] = value
end

function tables.remove(list, position)
  local count = length(list, "remove")
  position = (position == nil or position == count) and count or check_position(position, count + 1, "remove")
  local value = list[position]
  if position < count then tables.move(list, position + 1, count, position) end
  list[math.max(position, count)] = nil
  return value
end

function tables.concat(list, separator, first, last)
  first, last = first or 1, last or length(list, "concat")
  charge_span(first, last)
  return table.concat(list, separator, first, last)
end

function tables.unpack(list, first, last)
  first, last = first or 1, last or length(list, "unpack")
  charge_span(first, last)
  return table.unpack(list, first, last)
end

local function ascending(a, b) return a < b end

---A merge sort, which keeps ties in their order. Lua's own picks pivots by the clock.
function tables.sort(list, is_before)
  local count = length(list, "sort")
  local from, to, width = tables.move(list, 1, count, 1, {}), {}, 1
  is_before = is_before or ascending
  while width < count do
    for start = 1, count, 2 * width do
      local middle, stop = math.min(start + width, count + 1), math.min(start + 2 * width, count + 1)
      local left, right = start, middle
      for slot = start, stop - 1 do
        if left == middle or (right < stop and is_before(from[right], from[left])) then
          to[slot], right = from[right], right + 1
        else
          to[slot], left = from[left], left + 1
        end
      end
    end
    from, to, width = to, from, 2 * width
  end
  table.move(from, 1, count, 1, list)
end

return tables
