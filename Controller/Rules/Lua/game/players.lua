-- Each player's own table. The machine's figures show through it, and all else in it is the script's.
local native = require "native"
local arguments = require "runtime.arguments"
local effects = require "runtime.effects"
local environment = require "runtime.environment"
local events = require "runtime.events"
local objects = require "runtime.objects"
local order = require "sandbox.order"
local place = require "runtime.place"

local MOST_POINTS = 1e18
local DEEPEST = 16

---Stands in between games, so that a handler which counts something need not ask whether anyone is playing.
local NOBODY = 0

local READ = {
  number = function(number) return number end,
  score = native.player_score,
  extra_balls = native.player_extra_balls,
  bonus = native.player_bonus,
  bonus_multiplier = native.player_bonus_multiplier,
}
local WRITE = { bonus = native.player_set_bonus, bonus_multiplier = native.player_set_bonus_multiplier }
local WAYS_OUT = { score = "; call score(points)", extra_balls = "; call game.extra_ball()" }

local players = {}

local defaults = {}
local tables, game_number = {}, native.game_number()

---The game lets go of its last player before the scripts have heard that it is over.
local lingering = native.game_player()

local function copy(value, depth)
  if type(value) ~= "table" or objects.state_of(value) then return value end
  if depth == DEEPEST then place.fail("a player's defaults may be nested %d deep", DEEPEST) end
  local result = {}
  for key, item in order.next, value do result[key] = copy(item, depth + 1) end
  return result
end

---@param points number
---@return integer
function players.points(points)
  local is_sound = type(points) == "number" and points >= -MOST_POINTS and points <= MOST_POINTS
  if not is_sound then arguments.refuse("a number of points", points) end
  return math.tointeger(points) or math.floor(points + 0.5)
end

local function new_table(number)
  return setmetatable({}, {
    __metatable = "player",
    __index = function(player, key)
      if READ[key] then return READ[key](number) end
      if type(defaults[key]) ~= "table" then return defaults[key] end
      rawset(player, key, copy(defaults[key], 0))
      return rawget(player, key)
    end,
    __newindex = function(player, key, value)
      if WRITE[key] then return effects.request(WRITE[key], number, players.points(value)) end
      if READ[key] then place.fail("player.%s cannot be assigned to%s", key, WAYS_OUT[key] or "") end
      rawset(player, key, value)
    end,
  })
end

---@return table<integer, table> tables Those of the present game, or of the last, by number.
function players.tables()
  if game_number ~= native.game_number() then tables, game_number = {}, native.game_number() end
  return tables
end

---@param number integer
---@return table
function players.get(number)
  local all = players.tables()
  all[number] = all[number] or new_table(number)
  return all[number]
end

---@param values table
function players.add_defaults(values)
  if type(values) ~= "table" then arguments.refuse("a table, such as { ramps = 0 }", values) end
  for key, value in order.next, values do
    if READ[key] then place.fail("player.%s is kept by the machine, and takes no default", key) end
    defaults[key] = copy(value, 0)
  end
end

function environment.computed.player() return players.get(native.game_player() or lingering or NOBODY) end

function events.before.ball_starting(number) lingering = number end
function events.after.game_ended() lingering = nil end

local function plain(value, path)
  if objects.state_of(value) then return tostring(value) end
  if type(value) ~= "table" then return value end
  if path[value] or path.depth == DEEPEST or path.left <= 0 then return nil end
  local result = {}
  path[value], path.depth = true, path.depth + 1
  for key, item in order.next, value do
    path.left = path.left - 1
    if path.left < 0 then break end
    result[key] = plain(item, path)
  end
  path[value], path.depth = nil, path.depth - 1
  return result
end

require("runtime.entries").player_data = function(number)
  local data = plain(players.get(number), { depth = 0, left = 5000 })
  for key, value in order.next, defaults do
    if data[key] == nil then data[key] = plain(value, { depth = 0, left = 500 }) end
  end
  return data
end

return players
