-- Runs the builder's files: main.lua, and what it requires.
local native = require "native"
local arguments = require "runtime.arguments"
local budget = require "runtime.budget"
local environment = require "runtime.environment"
local owners = require "runtime.owners"
local place = require "runtime.place"
local tasks = require "runtime.tasks"

local loading = {}

local results, unfinished = {}, {}

---@param file string
---@param globals table?
---@return function
function loading.compile(file, globals)
  local chunk, fault = load(native.read_script(file), "@" .. file, "t", globals or environment.globals)
  return chunk or error(native.explain_syntax(file) or fault, 0)
end

---@param name string
function environment.api.require(name)
  local file, fault = native.find_script(arguments.text(name, "a file's name"))
  if not file then place.fail("%s", fault) end
  if results[file] ~= nil then return results[file] end
  if unfinished[file] then place.fail("%s is required while it is still loading; two files cannot require each other", file) end

  -- A file is loaded once, so what it starts must outlive the mode that happened to ask for it first.
  local task = tasks.current()
  local owner = task.owner
  unfinished[file], task.owner = true, owners.root
  local _ <close> = setmetatable({}, { __close = function() unfinished[file], task.owner = nil, owner end })
  local result = loading.compile(file)(name)
  results[file] = result == nil or result
  return results[file]
end

---Runs a file's top level, as far as its first wait.
---@param body function
---@return boolean sound
function loading.run(body)
  local failures = tasks.failures
  tasks.allowance = budget.loading
  tasks.start(owners.root, body)
  tasks.allowance = budget.handler
  return tasks.failures == failures
end

return loading
