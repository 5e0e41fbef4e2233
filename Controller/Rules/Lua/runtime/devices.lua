-- Makes the objects for one kind of device, and the global that finds them by name.
local native = require "native"
local api = require("runtime.environment").api
local arguments = require "runtime.arguments"
local events = require "runtime.events"
local objects = require "runtime.objects"
local order = require "sandbox.order"
local place = require "runtime.place"
local signals = require "runtime.signals"
local text = require "sandbox.text"

---@class Device: State
---@field index integer The host's number for it.
---@field tags string[]
---@field x number?
---@field y number?

local devices = {}

---Each device's object, by kind and name. The host looks here for the devices that its events carry.
devices.all = {}
debug.getregistry().devices = devices.all

---A read-only view of `by_name`, in which an unknown name is an error that suggests the nearest.
---@param kind string
---@param by_name table<string, table>
---@param metatable table?
---@param extras table<string, function>? Functions that it offers, unless a device has the name.
function devices.directory(kind, by_name, metatable, extras)
  setmetatable(by_name, { __index = function(_, name)
    if extras and extras[name] then return extras[name] end
    local names = {}
    for known in order.next, by_name do names[#names + 1] = known end
    place.fail("there is no %s %s%s", kind, text.quote(name), native.suggest(text.show(name), names))
  end })
  metatable = metatable or {}
  metatable.__metatable, metatable.__index = kind, by_name
  function metatable.__newindex(_, name) place.fail("%s %s cannot be assigned to", kind, text.quote(name)) end
  function metatable.__pairs() return function(_, name) return order.next(by_name, name) end end
  return setmetatable({}, metatable)
end

---@param kind string
---@return Class
function devices.class(kind)
  local class = objects.class(kind)
  class.signals = {}
  function class.properties.name(device) return device.name end
  function class.properties.x(device) return device.x end
  function class.properties.y(device) return device.y end
  function class.properties.tags(device) return table.move(device.tags, 1, #device.tags, 1, {}) end
  return class
end

---Gives each device a signal for one of the machine's events, whose first argument is the device.
---@param class Class
---@param method string The method that listens for it.
---@param event string
---@param field string? "signal" makes it what waiting for the device means.
function devices.relay(class, method, event, field)
  field = field or event
  class.signals[#class.signals + 1] = field
  class.methods[method] = function(device, handler) return events.handle(device[field], handler) end
  events.before[event] = function(object, ...)
    local device = objects.state_of(object)
    if device and device.class == class then signals.fire(device[field], object, ...) end
  end
end

---A list of devices, on which a method is called for each in turn.
local function group_class(class)
  local Group = objects.class("group")
  for name, method in order.next, class.methods do
    Group.methods[name] = function(group, ...)
      local handles = {}
      for _, member in ipairs(group.members) do
        local result = objects.state_of((method(member, ...)))
        handles[#handles + 1] = result and result.possession
      end
      return handles[1] and objects.handle_all(handles)
    end
  end
  return Group
end

---@param class Class
---@param states Device[]
local function publish(class, states)
  local kind, by_name, tagged, tags = class.kind, {}, {}, {}
  for _, device in ipairs(states) do
    by_name[device.name] = device.object
    for _, tag in ipairs(device.tags) do
      if not tagged[tag] then tagged[tag], tags[#tags + 1] = { name = tag, members = {}, items = {} }, tag end
      local group, items = tagged[tag], device.items or { device.object }
      table.insert(group.members, device)
      table.move(items, 1, #items, #group.items + 1, group.items)
    end
  end

  local Group = tags[1] and group_class(class)
  for _, tag in ipairs(tags) do objects.new(Group, tagged[tag]) end

  local function find_group(tag, after_colon)
    if rawequal(tag, api[kind]) then tag = after_colon end
    if not tagged[tag] then place.fail("no %s has the tag %s%s", kind, text.quote(tag), arguments.way_out(tag, tags)) end
    return tagged[tag].object
  end

  devices.all[kind] = by_name
  api[kind] = devices.directory(kind, by_name, nil, { tagged = find_group })
end

---Call it once the class has its methods.
---@param class Class
---@param prepare fun(device: Device)? Adds to each device's state.
---@return table<integer, Device> by_index
function devices.create(class, prepare)
  local states, by_index = native.devices(class.kind), {}
  for _, device in ipairs(states) do
    by_index[device.index] = device
    objects.new(class, device)
    for _, field in ipairs(class.signals) do device[field] = signals.new() end
    if prepare then prepare(device) end
  end
  publish(class, states)
  return by_index
end

return devices
