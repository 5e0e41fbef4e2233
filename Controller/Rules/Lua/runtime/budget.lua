-- Stops a script that never ends. The host keeps the count; this hook feeds it, and raises the error.
local native = require "native"
local place = require "runtime.place"

local sethook, getinfo, spend = debug.sethook, debug.getinfo, native.spend

local PERIOD = 500
local MEGABYTE = 1024 * 1024

---However many lights a machine has, one handler can paint them all, one by one.
local FOR_LIGHTS = 300 * math.max(0, native.light_count() - 1000)

local REASONS = {
  "stopped, because it ran too long without waiting; look for a loop that never ends, or put a wait() in it",
  "stopped, because it took too much memory at once; look for a loop or a recursion that never ends",
}

local budget = {
  handler = { instructions = 500000 + FOR_LIGHTS, bytes = 8 * MEGABYTE },
  loading = { instructions = 3000000 + 4 * FOR_LIGHTS, bytes = 24 * MEGABYTE },
  ---For the runtime itself, between one handler and the next.
  unlimited = { instructions = 1 << 50, bytes = 1 << 50 },
}

---Why and where the current run was stopped. It stays the same however often the script catches it.
---@type string?
local verdict

---@param allowance { instructions: integer, bytes: integer }
function budget.begin(allowance)
  verdict = nil
  native.begin_run(allowance.instructions, allowance.bytes)
end

budget.begin(budget.unlimited)

---@param instructions number?
---@return string? verdict
function budget.overrun(instructions)
  local reason = spend(instructions)
  if not reason then return nil end
  verdict = verdict or place.prefix(REASONS[reason])
  return verdict
end

local count

-- Once the budget is gone this sees every instruction, and lets only the runtime finish what it was doing. The runtime
-- calls the sandbox's code only before it changes anything.
local function stop_script()
  if not spend() then return sethook(count, "", PERIOD) end
  if not string.find(getinfo(2, "S").source, "^=backbox:") then error(budget.overrun(), 0) end
end

function count()
  if spend(PERIOD) then sethook(stop_script, "", 1) end
end

---Pays for work that the hook cannot see, and raises the verdict if the budget is gone.
---@param instructions number?
function budget.charge(instructions)
  if spend(instructions) then
    sethook(stop_script, "", 1)
    error(budget.overrun(), 0)
  end
end

---A coroutine that ends before its first count would run for nothing, so it pays in advance.
---@param body function
---@return thread
function budget.create_coroutine(body)
  local thread = coroutine.create(body)
  sethook(thread, count, "", PERIOD)
  spend(PERIOD // 2)
  return thread
end

return budget
