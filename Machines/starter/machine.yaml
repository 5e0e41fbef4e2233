# What is wired where. Run "backbox check" after each edit, and "backbox scan" to see your boards' addresses.
format: 1
name: My Machine

platforms:
  0: { type: opp, board: cobrapin_0 }   # for other boards: { type: opp, serial: 0 } or { type: opp, port: /dev/ttyUSB0 }

switches:                               # "at" is platform-card-number, as printed on the board; "key" is for --sim
  left_button:  { at: 0-0-1,  key: z }
  right_button: { at: 0-0-2,  key: m }
  start:        { at: 0-0-3,  key: "1" }
  trough:       { at: 0-0-8 }
  shooter_lane: { at: 0-0-9 }
  bumper:       { at: 0-0-10, key: b, tags: [playfield] }
  target:       { at: 0-0-11, key: t, tags: [playfield] }

coils:                                  # start with short pulses, and tune them upwards with "backbox bench"
  left_flipper:  { at: 0-0-0, pulse: 25ms, hold_power: 25% }
  right_flipper: { at: 0-0-1, pulse: 25ms, hold_power: 25% }
  bumper:        { at: 0-0-4, pulse: 12ms }
  trough_eject:  { at: 0-0-5, pulse: 15ms }

lights:                                 # a string of pixels; most take their colours in the order grb
  target: { at: 0-0-0, type: grb }
  strip:  { after: target, count: 8 }

flippers:
  left:  { button: left_button,  coil: left_flipper }
  right: { button: right_button, coil: right_flipper }

autofires:                              # the board fires these by itself
  bumper: { switch: bumper, coil: bumper }

ball_devices:
  trough:  { role: trough, switches: [trough], coil: trough_eject, to: shooter }
  shooter: { role: plunger, switches: [shooter_lane], hand_plunger: true }

game: { balls: 3, installed_balls: 1, start_button: start, ball_save: 5s }
