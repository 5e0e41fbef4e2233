-- Moon Shot. Backbox runs the game itself: players, balls, ball save, tilt, high scores. These files add what makes it ours.
--
--   Drop the F-U-E-L targets, then shoot the scoop to fly a mission. Fly all three for an extra ball.
--   Hit the C-R-E-W targets to light the lock and the kickback. The third ball in the lock starts multiball.
--   Light the three top lanes to raise the bonus multiplier. The flipper buttons move the lit lanes.
--
-- Save any of these files while the game is running, and the change takes effect at once.

require "attract"
require "playfield"
require "missions"
require "multiball"
require "bonus"
require "announcements"
