# One string of pixels on each card. Each light follows the one before it, so adding one renumbers nothing.
lighting: { gamma: 2.2, brightness: 80% }

lights:
  # Card 0: the inserts
  shoot_again:   { at: 0-0-0, type: grb,  tags: [insert], position: [0.46, 0.86] }
  bonus_x:       { after: shoot_again,    tags: [insert], position: [0.34, 0.805], end_position: [0.58, 0.805], count: 4 }
  left_outlane:  { after: bonus_x,        tags: [insert], position: [0.06, 0.70] }
  left_inlane:   { after: left_outlane,   tags: [insert], position: [0.15, 0.70] }
  right_inlane:  { after: left_inlane,    tags: [insert], position: [0.77, 0.70] }
  right_outlane: { after: right_inlane,   tags: [insert], position: [0.86, 0.70] }
  liftoff:       { after: right_outlane,  tags: [insert, mission], position: [0.46, 0.735] }
  orbit:         { after: liftoff,        tags: [insert, mission], position: [0.46, 0.675] }
  landing:       { after: orbit,          tags: [insert, mission], position: [0.46, 0.615] }
  fuel_f:        { after: landing,        tags: [insert, fuel], position: [0.15, 0.63] }
  fuel_u:        { after: fuel_f,         tags: [insert, fuel], position: [0.16, 0.60] }
  fuel_e:        { after: fuel_u,         tags: [insert, fuel], position: [0.17, 0.57] }
  fuel_l:        { after: fuel_e,         tags: [insert, fuel], position: [0.18, 0.54] }
  crew_c:        { after: fuel_l,         tags: [insert, crew], position: [0.75, 0.54] }
  crew_r:        { after: crew_c,         tags: [insert, crew], position: [0.76, 0.57] }
  crew_e:        { after: crew_r,         tags: [insert, crew], position: [0.77, 0.60] }
  crew_w:        { after: crew_e,         tags: [insert, crew], position: [0.78, 0.63] }
  left_orbit:    { after: crew_w,         tags: [insert, arrow], position: [0.12, 0.44] }
  left_ramp:     { after: left_orbit,     tags: [insert, arrow], position: [0.24, 0.45] }
  scoop:         { after: left_ramp,      tags: [insert, arrow], position: [0.36, 0.47] }
  lock:          { after: scoop,          tags: [insert, arrow], position: [0.57, 0.46] }
  right_ramp:    { after: lock,           tags: [insert, arrow], position: [0.69, 0.45] }
  right_orbit:   { after: right_ramp,     tags: [insert, arrow], position: [0.81, 0.44] }
  extra_ball:    { after: right_orbit,    tags: [insert], position: [0.38, 0.525] }
  locked:        { after: extra_ball,     tags: [insert], position: [0.555, 0.505], end_position: [0.535, 0.565], count: 3 }
  top_lane_1:    { after: locked,         tags: [insert, top_lane], position: [0.36, 0.05] }
  top_lane_2:    { after: top_lane_1,     tags: [insert, top_lane], position: [0.47, 0.05] }
  top_lane_3:    { after: top_lane_2,     tags: [insert, top_lane], position: [0.58, 0.05] }
  left_bumper:   { after: top_lane_3,     tags: [bumper], position: [0.36, 0.19] }
  right_bumper:  { after: left_bumper,    tags: [bumper], position: [0.58, 0.19] }
  lower_bumper:  { after: right_bumper,   tags: [bumper], position: [0.47, 0.28] }

  # Card 1: general illumination down both rails, and the start button
  left_rail:     { at: 1-0-0, type: grbw, tags: [gi], position: [0.015, 0.12], end_position: [0.015, 0.88], count: 12 }
  right_rail:    { after: left_rail,      tags: [gi], position: [0.91, 0.12],  end_position: [0.91, 0.88],  count: 12 }
  start:         { after: right_rail, type: w }
