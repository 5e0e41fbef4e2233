-- The functions that the host calls, by name. Each module adds its own.
---@type table<string, function>
return {}
