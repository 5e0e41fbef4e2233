-- The scripts' `string`. Lua's own functions run unseen by the budget's hook, so those that can run long pay first.
local charge = require("runtime.budget").charge
local text = require "sandbox.text"

local strings = {}
for name, fn in next, string do strings[name] = fn end
strings.dump = nil

local function size(value) return type(value) == "string" and #value or 0 end

for _, name in ipairs { "find", "match", "gmatch" } do
  local search = string[name]
  strings[name] = function(subject, pattern, start, ...)
    -- A search that starts further on, as in a parser's loop, usually stops soon after.
    charge(size(subject) // (start and 16 or 1))
    return search(subject, pattern, start, ...)
  end
end

function strings.gsub(subject, pattern, replacement, ...)
  charge(size(subject))
  if type(replacement) ~= "function" then return string.gsub(subject, pattern, replacement, ...) end
  return string.gsub(subject, pattern, function(...) return (replacement(...)) end, ...)
end

function strings.rep(piece, count, ...)
  charge((tonumber(count) or 0) / 4)
  return string.rep(piece, count, ...)
end

function strings.byte(subject, first, last)
  if last then charge(#string.sub(subject, first or 1, last)) end
  return string.byte(subject, first, last)
end

function strings.format(format, ...)
  charge(size(format) + 20 * select("#", ...))
  if type(format) == "string" and string.find(string.gsub(format, "%%%%", ""), "%%[-%d]*p") then
    error("the format %p is not available, since addresses differ from run to run; use %s", 2)
  end
  local values = table.pack(...)
  for i = 1, values.n do
    local kind = type(values[i])
    if kind == "table" or kind == "function" or kind == "thread" then values[i] = text.show(values[i]) end
  end
  return string.format(format, table.unpack(values, 1, values.n))
end

local metatable = getmetatable("")
metatable.__index, metatable.__metatable = strings, "string"

return strings
