-- What the parts of the kit have in common.
local arguments = require "runtime.arguments"
local events = require "runtime.events"
local objects = require "runtime.objects"
local place = require "runtime.place"
local tasks = require "runtime.tasks"

local parts = {}

---Checks a part's name and options. Options that begin with `on_` are handlers.
---@param required string[]
---@param optional string[]
---@return table options
function parts.options(name, options, required, optional)
  arguments.text(name, "a name")
  options = arguments.options(options, table.move(optional, 1, #optional, #required + 1, { table.unpack(required) }))
  for _, key in ipairs(required) do
    if options[key] == nil then place.fail('"%s" needs the option "%s"', name, key) end
  end
  for _, key in ipairs(optional) do
    if options[key] ~= nil and string.find(key, "^on_") then arguments.handler(options[key]) end
  end
  return options
end

---@param kind string
---@return table[] devices
function parts.devices(list, kind)
  list = objects.list(list or {})
  for _, device in ipairs(list) do
    local state = objects.state_of(device)
    if not state or state.class.kind ~= kind then arguments.refuse("a " .. kind .. ", or a list or group of them", device) end
  end
  return list
end

parts.things = events.things

---Returns a function that runs a handler as part of the present mode, whoever calls it. The caller is not kept
---waiting if the handler waits, and is not harmed if it fails.
---@return fun(handler: function?, ...)
function parts.runner()
  local owner = tasks.owner()
  return function(handler, ...)
    if not handler or not owner.running then return end
    tasks.check_depth()
    tasks.start(owner, handler, nil, ...)
  end
end

return parts
