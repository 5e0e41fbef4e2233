-- What scripts hold are empty tables. The state behind each is out of their reach, so they cannot break it.
local arguments = require "runtime.arguments"
local order = require "sandbox.order"
local owners = require "runtime.owners"
local place = require "runtime.place"
local text = require "sandbox.text"

---@class Class
---@field kind string
---@field methods table<string, function> Each takes the state, where the script passed the object.
---@field properties table<string, fun(state: table): any>
---@field metatable table
---@field signals string[]? The fields in which each device has a signal.
---@field functions table<string, function>? Those of a namespace, as they were given.
---@field call function? What calling a namespace does.
---@field open boolean? Scripts may keep fields of their own in it.

---@class State
---@field class Class
---@field object table
---@field name string?
---@field signal Signal? What waiting for it means.
---@field is_over boolean? Its signal has fired for the last time, so waiting for it ends at once.
---@field items table[]? Makes it a list as well.

local classes = {}
local objects = { classes = classes }

---@type table<table, State>
local states = setmetatable({}, { __mode = "k" })

---@return State?
function objects.state_of(object) return states[object] end

local function describe(state) return state.class.kind .. (state.name and ' "' .. state.name .. '"' or "") end

local function members_of(class)
  local names = {}
  for name in next, class.methods do names[#names + 1] = name end
  for name in next, class.properties do names[#names + 1] = name end
  table.sort(names)
  return names
end

---@param kind string
---@param open boolean?
---@return Class
function objects.class(kind, open)
  local class = { kind = kind, methods = {}, properties = {}, open = open }
  local bound = {}
  classes[#classes + 1] = class

  local function bind(name, method)
    bound[name] = function(object, ...)
      local state = states[object]
      if not state or state.class ~= class then place.fail('call "%s" with a colon, as in %s:%s()', name, kind, name) end
      return method(state, ...)
    end
    return bound[name]
  end

  -- Methods are bound as they are defined, so that making one is no part of any handler's run.
  setmetatable(class.methods, { __newindex = function(methods, name, method)
    rawset(methods, name, method)
    bind(name, method)
  end })

  class.metatable = {
    __metatable = kind,
    __tostring = function(object) return describe(states[object]) end,
    __len = function(object) return #(states[object].items or { object }) end,
    __index = function(object, key)
      local method = bound[key]
      if method then return method end
      local state, property = states[object], class.properties[key]
      if property then return property(state) end
      if type(key) == "number" then
        if state.items then return state.items[key] end
        return key == 1 and object or nil
      end
      if open then return nil end
      place.fail("%s has no %s%s", describe(state), text.quote(key), arguments.way_out(key, members_of(class)))
    end,
    __newindex = function(object, key, value)
      if not open or bound[key] or class.properties[key] then
        place.fail("%s of %s cannot be assigned to", text.quote(key), describe(states[object]))
      end
      rawset(object, key, value)
    end,
    __pairs = not open and ipairs or nil,
  }
  return class
end

---@param class Class
---@param state table
---@return table object
function objects.new(class, state)
  local object = setmetatable({}, class.metatable)
  state.class, state.object, states[object] = class, object, state
  return object
end

---A global such as `game`, whose functions are called with a dot. A colon does no harm.
---@param name string
---@param functions table<string, function>
---@param properties table<string, function>?
---@param call function? What calling the global itself does.
---@return table object
function objects.namespace(name, functions, properties, call)
  local class, object = objects.class(name), nil
  class.functions, class.call = functions, call
  for key, read in next, properties or {} do class.properties[key] = read end
  for key, fn in order.next, functions do
    local function tolerant(...)
      if rawequal((...), object) then return fn(select(2, ...)) end
      return fn(...)
    end
    class.properties[key] = function() return tolerant end
  end
  class.metatable.__call = call and function(_, ...) return call(...) end
  class.metatable.__pairs = function()
    local names, slot = members_of(class), 0
    return function()
      slot = slot + 1
      return names[slot], names[slot] and object[names[slot]]
    end
  end
  object = objects.new(class, {})
  return object
end

---One thing, or a list of them, as a list of the runtime's own.
---@return table
function objects.list(things)
  local state = states[things]
  if type(things) ~= "table" or (state and not state.items) then return { things } end
  local source, list = state and state.items or things, {}
  while rawget(source, #list + 1) ~= nil do list[#list + 1] = rawget(source, #list + 1) end
  return list
end

---@return string[][] members Each is a kind and the name of one of its methods or properties.
function objects.all_members()
  local members = {}
  for _, class in ipairs(classes) do
    for _, name in ipairs(members_of(class)) do members[#members + 1] = { class.kind, name } end
  end
  return members
end

local Handle = objects.class("handle")
function Handle.methods.cancel(handle) owners.drop(handle.possession) end
function Handle.properties.active(handle) return handle.possession.owner ~= nil end

---@param possession Possession
---@return table handle
function objects.handle(possession) return objects.new(Handle, { possession = possession }) end

---One handle that cancels several things.
---@param possessions Possession[]
---@return table handle
function objects.handle_all(possessions)
  return objects.handle(owners.defer(possessions[1].owner or { running = false }, function()
    for _, possession in ipairs(possessions) do owners.drop(possession) end
  end))
end

return objects
