local native = require "native"
local devices = require "runtime.devices"
local events = require "runtime.events"
local objects = require "runtime.objects"

local Spinner = devices.class("spinner")

function Spinner.properties.spinning(spinner) return native.spinner_spinning(spinner.index) end
function Spinner.properties.spins(spinner) return native.spinner_spins(spinner.index) end

---@param handler fun(switch: table)
function Spinner.methods.on_spin(spinner, handler) return events.handle(spinner.signal, handler) end

devices.relay(Spinner, "on_stop", "spinner_stopped")
devices.create(Spinner, function(spinner) spinner.signal = objects.state_of(native.spinner_switch(spinner.index)).signal end)
