-- Finds the line of the builder's script that is to blame.
local getinfo = debug.getinfo

local place = {}

---The handler that is running: the best guess when a tail call has erased the caller's line.
---@type function?
place.handler = nil

local function file_of(info) return string.match(info.source, "^@(.*)") end

---@param fn function?
---@return string file, integer line
function place.of(fn)
  local info = fn and getinfo(fn, "S")
  local file = info and file_of(info)
  if file then return file, info.linedefined end
  return "rules/main.lua", 0
end

---@param thread thread? One that is waiting, in place of the one that is running.
---@return string file, integer line
function place.here(thread)
  for level = 1, 100 do
    local info = getinfo(thread or coroutine.running(), level, "Sl")
    if not info then break end
    local file = file_of(info)
    if file then return file, info.currentline end
  end
  return place.of(place.handler)
end

---Takes "file:line: " off a message. One that names no script is given the current place.
---@param message string
---@return string file, integer line, string message
function place.split(message)
  local source, line, rest = string.match(string.sub(message, 1, 4000), "^([^\n]-):(%d+): (.*)")
  if source and string.find(source, "%.[lL][uU][aA]$") then return source, math.tointeger(line) or 0, rest end
  local file, here = place.here()
  return file, here, source and (string.find(source, "^backbox[:+]") or source == "prompt") and rest or message
end

---@param message string
---@return string
function place.prefix(message)
  local file, line = place.here()
  return line > 0 and file .. ":" .. line .. ": " .. message or message
end

---Raises an error at the script's line.
---@param format string
function place.fail(format, ...)
  error(place.prefix(string.format(format, ...)), 0)
end

return place
