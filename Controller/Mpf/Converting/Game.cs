using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>
/// Gathers the one <c>game:</c> section from MPF's game, machine, playfields, tilt and credits, and from the switches' tags.
/// </summary>
internal sealed partial class Game(Conversion conversion, BallDevices balls)
{
    private const int UsualSearchMs = 15_000;

    private readonly Block _game = conversion.Config.Settings("game");

    private Switches Switches => conversion.Switches;

    public void Convert()
    {
        var start = FindStartButton();
        if (start is null && !conversion.Config.Has("game") && !balls.Carried.Exists(device => device.Role == BallRole.Trough))
        {
            return;
        }

        var item = conversion.Draft.Add("game", "", _game.Place);
        item.Set("balls", Within(_game, "balls_per_game", 1, 999) ?? 3)
            .Set("max_players", Within(_game, "max_players", 1, 16) ?? 4);
        WriteBalls(item);
        item.Set("start_button", start?.Name, start?.Origin);
        if (start is null)
        {
            conversion.Notes.Review(_game.Place, "no switch on an OPP card is tagged start, so the game has no start_button yet");
        }

        conversion.Events.On(_game, "start_game_event", "game.start()");
        conversion.Events.On(_game, "add_player_event", "game.add_player()");
        WriteTilt(item, conversion.Config.Settings("tilt"));
        WriteCredits(item, conversion.Config.Settings("credits"));
        WriteSearch(item, balls.Playfields.FirstOrDefault());
    }

    /// <summary>
    /// MPF searches only when told to, so the switches that would keep a search from starting are often not tagged.
    /// </summary>
    private void WriteSearch(Item item, Block? playfield)
    {
        var timeout = Math.Max(1000, playfield?.Milliseconds("ball_search_timeout") ?? UsualSearchMs);
        if ((playfield?.Flag("enable_ball_search") ?? conversion.Config.Settings("mpf").Flag("default_ball_search")) == true)
        {
            item.SetTime("ball_search", timeout);
        }
        else
        {
            item.Set("ball_search", "forever");
            item.CommentsAbove.Add(
                "As under MPF, a stuck ball is not searched for. For a search, tag each playfield switch and remove ball_search."
            );
        }
    }

    private static int? Within(Block block, string key, int least, int most)
    {
        var value = block.Whole(key);
        if (value < least || value > most)
        {
            block.Review(key, $"{key} is outside what Backbox takes ({least} to {most}), so the nearest is used");
        }

        return value is null ? null : Math.Clamp(value.Value, least, most);
    }

    private Item? FindStartButton()
    {
        var tag = _game.Text("start_game_switch_tag")?.Value ?? "start";
        var buttons = Switches.Tagged(tag);
        if (buttons.Count == 0 && Switches.All.Where(each => StartName().IsMatch(each.Name)).ToList() is [var named])
        {
            conversion.Notes.Review(
                named.Origin,
                $"no switch is tagged {tag}, so \"{named.Name}\" is taken to be the start button"
            );
            return named;
        }

        foreach (var further in buttons.Skip(1))
        {
            conversion.Script.On([Switches.Lua(further)], 0, "if not game.start() then game.add_player() end", isFirst: false);
        }

        return buttons.FirstOrDefault();
    }

    private void WriteBalls(Item item)
    {
        var homes = balls.Carried.FindAll(device => device.Role is BallRole.Trough or BallRole.Outhole);
        if (homes.Count == 0)
        {
            // With no trough yet, the balls would count as missing and keep a game from starting.
            return;
        }

        var machine = conversion.Config.Settings("machine");
        var (room, installed) = (homes.Sum(device => device.Capacity), Within(machine, "balls_installed", 1, 100));
        if (installed > room && room > 0)
        {
            machine.Fault(
                "balls_installed",
                $"{installed} balls are installed, but the trough has room for {room}; Backbox goes by the balls that it finds"
            );
            installed = null;
        }

        // A trough that counts at its entrance cannot tell what it holds, and MPF then assumes one ball.
        installed ??= homes.Exists(device => device.CountsAtEntrance) ? 1 : null;
        item.Set("installed_balls", installed, machine.PlaceOf("balls_installed"));
        item.Set(
            "min_balls",
            Within(machine, "min_balls", 1, 100) is > 1 and var fewest ? fewest : null,
            machine.PlaceOf("min_balls")
        );
    }

    private void WriteTilt(Item item, Block tilt)
    {
        item.SetNames("tilt_switch", Free(tilt, Tagged(tilt, "tilt_warning_switch_tag", "tilt_warning")), tilt.Place);
        var slams = Free(tilt, Tagged(tilt, "slam_tilt_switch_tag", "slam_tilt"));
        item.Set("slam_switch", slams.FirstOrDefault());
        slams
            .Skip(1)
            .ToList()
            .ForEach(name => conversion.Script.On([Quoting.LuaField("switch", name)], 0, "game.abort()", isFirst: false));
        Tagged(tilt, "tilt_switch_tag", "tilt")
            .ForEach(name => conversion.Script.On([Quoting.LuaField("switch", name)], 0, "game.tilt()", isFirst: false));

        // MPF counts the shove that tilts as a warning.
        item.Set("tilt_warnings", Within(tilt, "warnings_to_tilt", 1, 21) - 1);
        item.SetTime("tilt_settle", tilt.Milliseconds("settle_time") is { } settle ? Math.Min(settle, 30_000) : null);
    }

    private void WriteCredits(Item item, Block credits)
    {
        var slots = (credits.Take("switches") as ListNode)?.Items ?? [];
        var names = slots
            .Select(slot => MpfConfig.Peek(slot, "switch"))
            .OfType<ScalarNode>()
            .Select(name =>
                Switches.FindOrReport(new Located<string>(name.Text, name.Place), "a coin slot", conversion.Notes)?.Name
            );
        item.SetList("coin_switches", Free(credits, [.. names.OfType<string>()]), credits.PlaceOf("switches"));
        if (item.Has("coin_switches"))
        {
            item.Set("free_play", credits.Flag("free_play") ?? true);
            credits.LeftOut("switches", "the values of coins; a game costs coins_per_credit coins of any kind");
        }
    }

    private List<string> Tagged(Block block, string key, string usualTag) =>
        Switches.Tagged(block.Text(key)?.Value ?? usualTag).ConvertAll(each => each.Name);

    /// <summary>Claims those switches that have no other job.</summary>
    private List<string> Free(Block owner, List<string> names)
    {
        var free = names.Distinct().Where(name => Switches.FindObstacle(name) is null).ToList();
        foreach (var name in names.Except(free))
        {
            conversion.Notes.LeftOut(
                Switches.Find(name)?.Origin ?? owner.Place,
                $"the part of {owner.Subject} {Switches.FindObstacle(name)}"
            );
        }

        Switches.Claim(owner, free);
        return free;
    }

    [GeneratedRegex(@"\A(sw?_)?start_?(button|btn)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex StartName();
}
