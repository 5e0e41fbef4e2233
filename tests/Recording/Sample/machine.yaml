platforms: { 0: { type: opp, port: /dev/ttyACM0, firmware: 2.3.0.5 } }
switches:
  start:  { at: 0-8 }
  target: { at: 0-9 }
  ramp:   { at: 0-10, normally_closed: true }
  drain:  { at: 0-11 }
  button: { at: 0-1 }
coils:
  flipper: { at: 0-0, hold_power: 25% }
  knocker: { at: 0-1, pulse: 10ms }
  magnet:  { at: 0-2, hold_power: 50% }
flippers: { left: { button: button, coil: flipper } }
game: { balls: 1, start_button: start, free_play: true, high_scores: 0, match: false }
format: 1
