# Moon Shot: a three-ball game on a CobraPin. Positions are [across, down], from the top left of the playfield.
format: 1
name: Moon Shot
include: [lights.yaml]

platforms:
  0: { type: opp, board: cobrapin_0 }   # flippers, slings and bumpers, and the switches that fire them
  1: { type: opp, board: cobrapin_1 }   # the other coils, and the switch matrix

switches:
  # A card runs flippers and autofires by itself, so their switches are direct inputs of their coils' card.
  left_button:    { at: 0-0-1,  key: z }
  right_button:   { at: 0-0-2,  key: m }
  left_sling:     { at: 0-0-8,  key: x, tags: [playfield], position: [0.25, 0.77] }
  right_sling:    { at: 0-0-9,  key: n, tags: [playfield], position: [0.67, 0.77] }
  left_bumper:    { at: 0-0-10, key: v, tags: [playfield], position: [0.36, 0.19] }
  right_bumper:   { at: 0-0-11, key: b, tags: [playfield], position: [0.58, 0.19] }
  lower_bumper:   { at: 0-0-16,         tags: [playfield], position: [0.47, 0.28] }
  left_outlane:   { at: 0-0-17, key: c, tags: [playfield], position: [0.06, 0.76] }

  # The cabinet
  start:          { at: 1-0-1,  key: "1" }
  launch:         { at: 1-0-2,  key: space }
  tilt:           { at: 1-0-3,  key: t }
  slam:           { at: 1-0-8 }
  coin:           { at: 1-0-9,  key: "5" }

  # Where balls rest
  trough_1:       { at: 1-0-32, normally_closed: true, position: [0.80, 0.975] }
  trough_2:       { at: 1-0-33, normally_closed: true, position: [0.74, 0.975] }
  trough_3:       { at: 1-0-34, normally_closed: true, position: [0.68, 0.975] }
  trough_4:       { at: 1-0-35, normally_closed: true, position: [0.62, 0.975] }
  trough_jam:     { at: 1-0-36, normally_closed: true, position: [0.86, 0.96] }
  shooter_lane:   { at: 1-0-37, position: [0.955, 0.90] }
  scoop:          { at: 1-0-38, key: s, position: [0.33, 0.40] }
  lock_1:         { at: 1-0-39, key: l, position: [0.60, 0.38] }
  lock_2:         { at: 1-0-40, position: [0.61, 0.35] }

  # Lanes
  top_lane_1:     { at: 1-0-48, key: q, tags: [playfield], position: [0.36, 0.09] }
  top_lane_2:     { at: 1-0-49, key: w, tags: [playfield], position: [0.47, 0.09] }
  top_lane_3:     { at: 1-0-50, key: e, tags: [playfield], position: [0.58, 0.09] }
  left_inlane:    { at: 1-0-51, tags: [playfield], position: [0.15, 0.76] }
  right_inlane:   { at: 1-0-52, tags: [playfield], position: [0.77, 0.76] }
  right_outlane:  { at: 1-0-53, tags: [playfield], position: [0.86, 0.76] }

  # Shots
  left_orbit:     { at: 1-0-56, key: a, tags: [playfield], position: [0.07, 0.20], ignore_repeats: 500ms }
  right_orbit:    { at: 1-0-57, key: k, tags: [playfield], position: [0.86, 0.20], ignore_repeats: 500ms }
  left_ramp:      { at: 1-0-58, key: f, tags: [playfield], position: [0.19, 0.31], ignore_repeats: 500ms }
  right_ramp:     { at: 1-0-59, key: j, tags: [playfield], position: [0.74, 0.31], ignore_repeats: 500ms }
  spinner:        { at: 1-0-60, key: r, tags: [playfield], position: [0.08, 0.37] }

  # F-U-E-L drop targets, and C-R-E-W stand-ups
  fuel_f:         { at: 1-0-64, key: "6", position: [0.06, 0.61] }
  fuel_u:         { at: 1-0-65, key: "7", position: [0.07, 0.58] }
  fuel_e:         { at: 1-0-66, key: "8", position: [0.08, 0.55] }
  fuel_l:         { at: 1-0-67, key: "9", position: [0.09, 0.52] }
  crew_c:         { at: 1-0-72, key: u, tags: [playfield], position: [0.84, 0.52] }
  crew_r:         { at: 1-0-73, key: i, tags: [playfield], position: [0.85, 0.55] }
  crew_e:         { at: 1-0-74, key: o, tags: [playfield], position: [0.86, 0.58] }
  crew_w:         { at: 1-0-75, key: p, tags: [playfield], position: [0.87, 0.61] }

coils:
  left_flipper:  { at: 0-0-0, pulse: 30ms, hold_power: 25%, position: [0.33, 0.89] }
  right_flipper: { at: 0-0-1, pulse: 30ms, hold_power: 25%, position: [0.59, 0.89] }
  left_sling:    { at: 0-0-4, pulse: 12ms, position: [0.22, 0.79] }
  right_sling:   { at: 0-0-5, pulse: 12ms, position: [0.70, 0.79] }
  left_bumper:   { at: 0-0-6, pulse: 14ms, position: [0.36, 0.19] }
  right_bumper:  { at: 0-0-7, pulse: 14ms, position: [0.58, 0.19] }
  lower_bumper:  { at: 0-0-8, pulse: 14ms, position: [0.47, 0.28] }
  kickback:      { at: 0-0-9, pulse: 25ms, position: [0.06, 0.86] }
  trough_eject:  { at: 1-0-0, pulse: 18ms, position: [0.86, 0.985] }
  auto_plunger:  { at: 1-0-1, pulse: 30ms, position: [0.955, 0.95] }
  scoop_kick:    { at: 1-0-2, pulse: 16ms, position: [0.33, 0.40] }
  lock_kick:     { at: 1-0-3, pulse: 16ms, position: [0.60, 0.38] }
  fuel_reset:    { at: 1-0-4, pulse: 40ms, position: [0.035, 0.56] }
  knocker:       { at: 1-0-5, pulse: 20ms }

flippers:
  left:  { button: left_button,  coil: left_flipper }
  right: { button: right_button, coil: right_flipper }

autofires:
  left_sling:   { switch: left_sling,   coil: left_sling }
  right_sling:  { switch: right_sling,  coil: right_sling }
  left_bumper:  { switch: left_bumper,  coil: left_bumper }
  right_bumper: { switch: right_bumper, coil: right_bumper }
  lower_bumper: { switch: lower_bumper, coil: lower_bumper }

kickbacks:
  left: { switch: left_outlane, coil: kickback, delay: 10ms }

drop_banks:
  fuel: { switches: [fuel_f, fuel_u, fuel_e, fuel_l], coil: fuel_reset }

spinners:
  radar: { switch: spinner }

ball_devices:
  trough:  { role: trough, switches: [trough_1, trough_2, trough_3, trough_4], jam_switch: trough_jam,
             coil: trough_eject, to: shooter }
  shooter: { role: plunger, switches: [shooter_lane], coil: auto_plunger, launch_button: launch }
  scoop:   { switches: [scoop], coil: scoop_kick }
  lock:    { role: lock, switches: [lock_1, lock_2], coil: lock_kick }

game:
  balls: 3
  installed_balls: 4
  max_players: 4
  start_button: start
  tilt_switch: tilt
  slam_switch: slam
  coin_switches: [coin]
  free_play: true
  knocker: knocker
  ball_save: 8s
