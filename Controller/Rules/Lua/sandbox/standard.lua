-- The part of Lua's standard library that scripts get. Nothing in it reaches a file, a clock or the runtime's state.
local budget = require "runtime.budget"
local order = require "sandbox.order"
local text = require "sandbox.text"

---What raising and catching an error costs, in instructions.
local ERROR_COST = 100

local function copy(library)
  local result = {}
  for name, value in next, library do result[name] = value end
  return result
end

---A script may catch any error but the end of its budget.
local function caught(ok, ...)
  if not ok then budget.charge(ERROR_COST) end
  return ok, ...
end

---@param globals table
---@return table
return function(globals)
  local standard = {
    _G = globals, _VERSION = _VERSION,
    assert = assert, error = error, getmetatable = getmetatable, ipairs = ipairs, rawequal = rawequal, rawget = rawget,
    rawlen = rawlen, rawset = rawset, select = select, tonumber = tonumber, type = type,
    next = order.next, pairs = order.pairs, tostring = text.show,
    math = copy(math), utf8 = copy(utf8),
    string = require "sandbox.strings", table = require "sandbox.tables", coroutine = require "runtime.coroutines",
  }

  function standard.pcall(...) return caught(pcall(...)) end

  -- For an error raised by a hook, Lua runs the message handler with hooks off.
  function standard.xpcall(fn, handler, ...)
    return caught(xpcall(fn, function(raised) return budget.overrun() or handler(raised) end, ...))
  end

  function standard.setmetatable(t, metatable)
    if type(metatable) == "table" and rawget(metatable, "__gc") ~= nil then
      error("__gc is not available, since a finalizer could not be stopped", 2)
    end
    return setmetatable(t, metatable)
  end

  function standard.load(source, _, _, environment)
    if type(source) ~= "string" then error("bad argument #1 to 'load' (string expected, got " .. type(source) .. ")", 2) end
    budget.charge(#source * 4)
    return load(source, "=load", "t", environment or globals)
  end

  -- With no argument, Lua would take a seed from the clock.
  function standard.math.randomseed(seed, ...) math.randomseed(seed or math.random(0), ...) end

  for _, name in ipairs { "len", "offset", "codepoint" } do
    standard.utf8[name] = function(subject, ...)
      budget.charge(type(subject) == "string" and #subject // 4 or 0)
      return utf8[name](subject, ...)
    end
  end

  return standard
end
