# One of each platform, and no game: a button on the OPP card works each box, and each box's input lights an OPP lamp.
#
# The addresses lead nowhere but to `backbox emulate`. Write your own boxes' addresses in their place, and remove the
# platforms that you do not have, with their devices.
format: 1
name: Workbench

platforms:
  0:      { type: opp, port: /tmp/backbox-workbench-opp, cards: [[input, input, lamp, lamp]] }
  io:     { type: eth32,  host: 127.0.0.1:17152 }
  cage:   { type: bh32,   host: 127.0.0.1:12022 }
  relays: { type: rhio10, host: 127.0.0.1:16001 }
  video:  { type: bc2481, port: /tmp/backbox-workbench-video }

switches:
  fan_button:    { at: 0-0-1, key: "1" }
  beacon_button: { at: 0-0-2, key: "2" }
  topper_button: { at: 0-0-3, key: "3" }
  screen_button: { at: 0-0-4, key: "4" }
  lid:           { at: io-0-0, key: l }
  pedal:         { at: cage-d1, key: p }
  coin_door:     { at: relays-1, key: d }

lights:
  lid_lamp:       { at: 0-0-16, type: lamp }
  pedal_lamp:     { at: 0-0-17, type: lamp }
  coin_door_lamp: { at: 0-0-18, type: lamp }
  camera_lamp:    { at: 0-0-19, type: lamp }
  plunger_lamp:   { at: 0-0-20, type: lamp }
  spin_lamp:      { at: 0-0-21, type: lamp }
  trouble_lamp:   { at: 0-0-22, type: lamp }
  glow:           { at: io-2-5, type: lamp }    # on a PWM pin, so it dims
  heartbeat:      { at: io-led0, type: lamp }

outputs:
  fan:    { at: io-2-4, pwm: true }
  beacon: { at: cage-a1 }
  topper: { at: relays-3, max_on: 30s }

analogs:
  plunger_travel: { at: io-3, range: [0, 100] }

counters:
  spins: { at: io-0 }

selectors:
  screen: { at: video-1, inputs: [game, camera] }
