-- Values as text, with no addresses in it: they would differ from one run to the next.
local order = require "sandbox.order"

local IS_OBJECT = { table = true, ["function"] = true, thread = true }
local MOST_SHOWN, DEEPEST_SHOWN, LONGEST_QUOTE = 50, 3, 80

local text = {}

local numbers, numbered = setmetatable({}, { __mode = "k" }), 0

local function has_own_text(value)
  local metatable = debug.getmetatable(value)
  return metatable and rawget(metatable, "__tostring") ~= nil
end

---The scripts' `tostring`.
---@return string
function text.show(value)
  if not IS_OBJECT[type(value)] or has_own_text(value) then return tostring(value) end
  if not numbers[value] then numbers[value], numbered = numbered + 1, numbered + 1 end
  return type(value) .. ": " .. numbers[value]
end

---A value as an error message names it.
---@return string
function text.quote(value)
  if type(value) == "string" then
    return '"' .. string.sub(value, 1, LONGEST_QUOTE) .. (#value > LONGEST_QUOTE and '..."' or '"')
  end
  return IS_OBJECT[type(value)] and not has_own_text(value) and "a " .. type(value) or tostring(value)
end

---A value with the contents of its tables.
---@return string
function text.inspect(value, depth)
  if type(value) ~= "table" or has_own_text(value) then return text.quote(value) end
  if depth == DEEPEST_SHOWN then return "{...}" end
  local parts = {}
  for key, item in order.pairs(value) do
    if #parts == MOST_SHOWN then
      parts[#parts + 1] = "..."
      break
    end
    local is_name = type(key) == "string" and string.find(key, "^[%a_][%w_]*$")
    local label = key == #parts + 1 and "" or is_name and key .. " = " or "[" .. text.quote(key) .. "] = "
    parts[#parts + 1] = label .. text.inspect(item, (depth or 0) + 1)
  end
  return parts[1] and "{ " .. table.concat(parts, ", ") .. " }" or "{}"
end

local function join(separator, ...)
  local parts = table.pack(...)
  for i = 1, parts.n do parts[i] = type(parts[i]) == "table" and text.inspect(parts[i]) or text.show(parts[i]) end
  return table.concat(parts, separator)
end

---@return string
function text.line(...) return join(" ", ...) end

---@return string
function text.results(...) return join("\t", ...) end

return text
