local native = require "native"
local devices = require "runtime.devices"
local effects = require "runtime.effects"

local Bank = devices.class("drop_bank")

function Bank.properties.targets(bank) return native.drop_bank_targets(bank.index) end
function Bank.properties.down_count(bank) return native.drop_bank_down_count(bank.index) end
function Bank.properties.is_down(bank) return native.drop_bank_is_down(bank.index) end

function Bank.methods.reset(bank) effects.once(native.drop_bank_reset, bank.index) end

---@return boolean done, string? reason
function Bank.methods.knock_down(bank) return effects.once(native.drop_bank_knock_down, bank.index) end

devices.relay(Bank, "on_target", "drop_target_down")
devices.relay(Bank, "on_down", "drop_bank_down", "signal")
devices.create(Bank)
