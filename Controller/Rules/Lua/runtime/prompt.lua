-- Lines typed at a Lua prompt.
local native = require "native"
local environment = require "runtime.environment"
local owners = require "runtime.owners"
local tasks = require "runtime.tasks"
local text = require "sandbox.text"

local prompt = {}

---Runs `body`, and gives the host its results or its error as the answer to question `number`.
---@param number integer
---@param body function
function prompt.answer(number, body)
  local results
  tasks.start(owners.root, function() results = text.results(body()) end, function(fault)
    local where = fault and fault.line > 0 and fault.file .. ":" .. fault.line .. ": " or ""
    native.answer(number, fault ~= nil, fault and where .. fault.message or results)
    return true
  end)
end

require("runtime.entries").evaluate = function(number, line)
  prompt.answer(number, function()
    local chunk, fault = load("return " .. line, "=prompt", "t", environment.globals)
    if not chunk then chunk, fault = load(line, "=prompt", "t", environment.globals) end
    return (chunk or error(fault, 0))()
  end)
end

return prompt
