-- Tells what scripts are offered, and where each function is defined, so that an editor can be told the same.
local environment = require "runtime.environment"
local objects = require "runtime.objects"

---@return table[] members Each is an owner ("" for a global), a name, a role, and a function's module, line and parameters.
return function()
  local members = {}

  ---@param skip integer Leading parameters that scripts do not pass.
  local function add_function(owner, name, role, fn, skip)
    local info = debug.getinfo(fn, "Su")
    local parameters = {}
    for i = 1 + skip, info.nparams do parameters[#parameters + 1] = debug.getlocal(fn, i) end
    parameters[#parameters + 1] = info.isvararg and "..." or nil
    local module = string.match(info.source, "[%w_.]+$")
    members[#members + 1] = { owner, name, role, module, info.linedefined, table.concat(parameters, " ") }
  end

  for _, class in ipairs(objects.classes) do
    for name, method in next, class.methods do add_function(class.kind, name, "method", method, 1) end
    for name in next, class.properties do
      local fn = class.functions and class.functions[name]
      if fn then
        add_function(class.kind, name, "function", fn, 0)
      else
        members[#members + 1] = { class.kind, name, "property" }
      end
    end
    if class.call then add_function(class.kind, "", "call", class.call, 0) end
    if class.open then members[#members + 1] = { class.kind, "", "open" } end
  end

  for _, globals in ipairs { environment.api, (require "testing.harness") } do
    for name, value in next, globals do
      local metatable = debug.getmetatable(value)
      if type(value) == "function" then
        add_function("", name, "function", value, 0)
      elseif objects.state_of(value) then
        members[#members + 1] = { "", name, "namespace" }
      else
        members[#members + 1] = { "", name, "directory" }
        if metatable.__call then add_function(name .. " directory", "", "call", metatable.__call, 1) end
      end
    end
  end
  for name in next, environment.computed do members[#members + 1] = { "", name, "open" } end
  return members
end
