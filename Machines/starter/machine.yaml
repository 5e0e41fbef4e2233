format: 1
name: My Machine

platforms:
  0: { type: opp, board: cobrapin_0 }

switches:
  left_button: { at: 0-0-1, key: z }
  target:      { at: 0-0-8, key: t }

coils:
  left_flipper: { at: 0-0-0, pulse: 25ms, hold_power: 25% }

lights:
  target: { at: 0-0-0, type: grb }

flippers:
  left: { button: left_button, coil: left_flipper }
