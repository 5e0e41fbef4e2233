-- Lines typed at a Lua prompt.
local native = require "native"
local environment = require "runtime.environment"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local text = require "sandbox.text"

require("runtime.entries").evaluate = function(number, line)
  local answer
  local function run()
    local chunk, fault = load("return " .. line, "=prompt", "t", environment.globals)
    if not chunk then chunk, fault = load(line, "=prompt", "t", environment.globals) end
    answer = text.results((chunk or error(fault, 0))())
  end

  tasks.start(owners.root, run, function(fault)
    local where = fault and fault.line > 0 and fault.file .. ":" .. fault.line .. ": " or ""
    native.answer(number, fault ~= nil, fault and where .. fault.message or answer)
    return true
  end)
end
