local native = require "native"
local arguments = require "runtime.arguments"
local devices = require "runtime.devices"
local effects = require "runtime.effects"

local Servo = devices.class("servo")

function Servo.properties.position(servo) return effects.read(servo, "position", native.servo_position(servo.index)) end

---@param position number From 0 to 1.
function Servo.methods.move_to(servo, position)
  effects.assume(servo, "position", arguments.number(position, "a position", 0, 1))
  effects.act(native.servo_move, servo.index, position)
end

function Servo.methods.off(servo)
  effects.assume(servo, "position", nil)
  effects.act(native.servo_off, servo.index)
end

devices.create(Servo)
