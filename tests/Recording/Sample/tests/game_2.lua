-- Written by "backbox replay". Times are seconds since Backbox started, and the expectations are what happened then.
-- Change them to what should have happened, or add your own: the test then fails until the rules are put right.

test("as played on 2026-12-20 at 07:22", function()
  at(1.957774, released(switch.drain))
  -- Typed at the Lua prompt: game.audit('ramps', 10)
  at(2.709368, pressed(switch.start))                expect_scores(0)
  -- Game 2 started, at 2026-12-20 07:22:15
  -- Player 1 began ball 1
  at(2.809611, released(switch.start))
  at(3.00841, pressed(switch.target))                expect_scores(100) expect_pulses(coil.knocker, 1)
  at(3.109271, released(switch.target))
  at(3.311008, pressed(switch.ramp))                 expect_scores(4449) expect_coil(coil.magnet, "on")
  at(3.410648, released(switch.ramp))
  at(3.478864)                                       expect_coil(coil.magnet, "off")
  at(3.61131, pressed(switch.button))                expect_scores(4449)
  at(3.712575, released(switch.button))
  at(3.912655, pressed(switch.target))               expect_scores(4549) expect_pulses(coil.knocker, 2)
  at(4.013714, released(switch.target))
  at(4.215402, pressed(switch.ramp))                 expect_scores(9869) expect_coil(coil.magnet, "on")
  at(4.31448, released(switch.ramp))
  at(4.365812)                                       expect_coil(coil.magnet, "off")
  at(4.516493, pressed(switch.drain))                expect_scores(9869)
  -- Player 1 ended ball 1 with 9,869; most hit: target (2), ramp (2), button (1), drain (1)
  -- Game over: player 1 scored 9,869

  at(4.519966)
  expect_scores(9869)
  expect_pulses(coil.flipper, 0)
  expect_pulses(coil.knocker, 2)
  expect_pulses(coil.magnet, 0)
end)

-- The rest of the recording: the seed, the stored data, all that came before this test, and when each timer rang.
--[[backbox recording
GwEGEdWkHgA0UhbO3+9/daZ0QGX6JXIJUbFlRwErT1IOtiIY7qYCB4o00nZyEYax242FJ/wuKumZVS/pqiQ9K/hLzlIn4J31BUCHBzhQKyrJNAgTTPRCF8v4
+oPC4dcb9rstDbeRKwvzMWImY7y+KKjJhcVcBwdv8baLN8Ya44yx79LbckfqkF2N3yGErwYbd59DaES0+Ou9yuj086cn0KujOVnHlBlvuiEVESqniHCoui5I
OnPDEoS5uVhWKe7miEtS3PHyJs+6igqvIGmKmooL70aME2H5V8ZeNzlLhXk7xTIZKvJJl5tJKnJp4rhUXRfZFPXv2imWyVABA1LUVgMO3ZdUKeY60khLJ0PM
5JseTfkYMZMxXl+QVCnmOhJ70b8Ph//eJVmLKWmg0c1yxDvEXnRlz8CP91YwhLDoLnlbgL1o9jnmP4ozJ75HmlxQEuidb0E6sBftmVQaetGtObYdvC07qEv2
6fIqvbaoh7VqbI/RjyOt6oYBYwdMB5uJdB0RFMYbE4yxxiRIUVJLJRAwOUsBd4HZwJSEKtC8UILzY1nA3luC1VLXgPm5ToDUcmZJUHGiZsCRqQqy8YWkJSjs
79GdpoQ1ZSisQSiswSisKcFhTSlqbI/Qj0U0CzAJjww4fTqMA6nSE8aDSYQF3IUxFq0do1TDvAWrxo7K5i+E7RBuPqA7vtDlXliDcPPL5m+6YrOeV9Brl+k1
LXrNf73qW1iDkK6w9Ya5emNRrxut17XV61o+xPdC55F1QLrQalBMraWhUMijfdHKSGPqTYipNbSvhj+HzkZ3ISvQHKE5+jVZK1wlqi2NaWLoZtCS+ErIdPQr
ir0d08Qy5EfkMbq0omZlQlH0c+RV/Ctkk3C/MaBjTPOW0v8iHfC1cTeg/WjzL+X+jmneUO4CriHhc0Jj3Hb8n+gERHB3oxktKsTUWhorMo3wIWEHcj91kpha
Q/uvGHMDfi16lvARfhehJe433GZkaUwTQ2iGrkSeQYcz5mdKlSL99Ac9gZ9JhdP0r8akB9DJFIYhf6B9GXuANpNimrMkS7HfYF+LLYwhmUqRU1S4Gx1JKIf0
xO2nxUPk19FgGW4s+inyC7IS3YM+jBYnrKBwEH0I6YZWIbsGdx+uL9lp/Ez0BmQrMgutyurlMTGvGLutHitvjYl5xdgl+3A3455DvkU+ITyMfIgD+Rj/DZ1W
RmvN0UrG3DdvxpI5bWasmb1gdbOmK2csWb6qaat67ds1p3Zv/P+EfZSqSe5milUkt4POrXHnkROMMei3+Pfw/+KKUHgObUI2gXAK3xs9RQtL0xq4SehaQnOy
ctR+n05vohPQFuglCl+SnUDbIV8hu3H9KXk7g77CzcS/g2vE6F8oEvDfclePmJhXTO6XPIVueHCfoW9QeJNgqfomXVuj9cnmE9oQrpJbQImLDPmf7GW0NTIJ
uRb3LHICV4+sLwM/otyLyGV8U9y9aCl6LKX6ArJFrKgdE/OKsVO+QJ7HH8YPwr2HfkN4Dvc48iMFwW1AxtHvT8oE9AnctVR/ic4foQ8Q9hJ+w9fGHSKsoPVc
kl8oOp78kNjRmFfWrHv2GA==
]]
