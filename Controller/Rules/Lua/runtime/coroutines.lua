-- The scripts' `coroutine`. Theirs share the budget of whoever resumes them, and a wait inside one suspends the whole
-- handler. The coroutines that handlers run in are out of reach.
local budget = require "runtime.budget"
local place = require "runtime.place"
local tasks = require "runtime.tasks"

local coroutines = {}

---The scripts' own coroutines: "waiting" while a handler waits inside one, and otherwise true.
local own = setmetatable({}, { __mode = "k" })

local function check(thread, name)
  if not own[thread] then place.fail("bad argument #1 to '%s' (coroutine expected, got %s)", name, type(thread)) end
end

local function unwrap(ok, ...)
  if not ok then error((...), 0) end
  return ...
end

local function relay(thread, ok, ...)
  if not rawequal((...), tasks.WAITING) then
    own[thread] = true
    budget.charge()
    return ok, ...
  end
  own[thread] = "waiting"
  return relay(thread, coroutine.resume(thread, coroutine.yield(tasks.WAITING)))
end

function coroutines.create(body)
  if type(body) ~= "function" then place.fail("bad argument #1 to 'create' (function expected, got %s)", type(body)) end
  -- Lua leaves hooks off in a coroutine that died in one, unless a pcall caught the error first.
  local thread = budget.create_coroutine(function(...) return unwrap(pcall(body, ...)) end)
  own[thread] = true
  return thread
end

function coroutines.resume(thread, ...)
  check(thread, "resume")
  if own[thread] == "waiting" then return false, "cannot resume a coroutine that is waiting" end
  budget.charge()
  return relay(thread, coroutine.resume(thread, ...))
end

function coroutines.wrap(body)
  local thread = coroutines.create(body)
  return function(...) return unwrap(coroutines.resume(thread, ...)) end
end

function coroutines.status(thread)
  check(thread, "status")
  return own[thread] == "waiting" and "normal" or coroutine.status(thread)
end

function coroutines.close(thread)
  check(thread, "close")
  if own[thread] == "waiting" then place.fail("cannot close a coroutine that is waiting") end
  budget.charge()
  return relay(thread, coroutine.close(thread))
end

function coroutines.running()
  local thread = coroutine.running()
  return own[thread] and thread, not own[thread]
end

function coroutines.isyieldable() return own[coroutine.running()] ~= nil and coroutine.isyieldable() end

function coroutines.yield(...)
  if not own[coroutine.running()] then place.fail("attempt to yield from outside a coroutine; a handler pauses with wait()") end
  return coroutine.yield(...)
end

return coroutines
