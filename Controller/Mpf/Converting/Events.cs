using System.Text.RegularExpressions;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>When an event happens, as far as a Backbox game may already do something then.</summary>
internal enum Moment
{
    Other,
    PowerOn,
    BallStart,
    BallEnd,

    /// <summary>Backbox turns everything off by itself at these.</summary>
    Shutdown,

    /// <summary>Only the original's modes raised it, unless a device offers it.</summary>
    Awaited,
}

/// <param name="Things">Lua for the events or switches that stand for it.</param>
internal sealed record Trigger(string Name, Moment Moment, IReadOnlyList<string> Things, int DelayMs = 0, Place Place = default);

/// <summary>Turns MPF's lists of events into handlers.</summary>
internal sealed partial class Events(MpfConfig config, Switches switches, Script script)
{
    private static readonly Dictionary<string, (Moment Moment, string Name)> Known = new (
        Moment Moment,
        string Name,
        string InMpf
    )[]
    {
        (Moment.BallStart, "ball_starting", "ball_will_start ball_starting"),
        (Moment.BallStart, "ball_started", "ball_started"),
        (Moment.BallEnd, "ball_ending", "ball_will_end ball_ending"),
        (Moment.BallEnd, "ball_ended", "ball_ended"),
        (Moment.BallEnd, "tilted", "tilt"),
        (Moment.BallEnd, "slam_tilted", "slam_tilt"),
        (Moment.BallEnd, "game_ending", "game_will_end game_ending"),
        (Moment.BallEnd, "game_ended", "game_ended mode_game_stopping mode_game_stopped"),
        (
            Moment.Other,
            "game_started",
            "game_start game_will_start game_starting game_started mode_game_started mode_attract_stopped"
        ),
        (Moment.Other, "attract_started", "mode_attract_starting mode_attract_started"),
        (Moment.Other, "player_added", "player_added player_add_success"),
        (Moment.Other, "tilt_warning", "tilt_warning"),
        (Moment.Other, "ball_search_started", "ball_search_started"),
        (Moment.Other, "ball_search_ended", "ball_search_stopped"),
        (Moment.PowerOn, "", "init_done reset_complete machine_reset_phase_1 machine_reset_phase_2 machine_reset_phase_3"),
        (Moment.PowerOn, "", "init_phase_2 init_phase_3 init_phase_4 init_phase_5"),
        (Moment.Shutdown, "", "shutdown service_mode_entered"),
    }
        .SelectMany(row => row.InMpf.Split(' ').Select(name => (name, row)))
        .ToDictionary(each => each.name, each => (each.row.Moment, each.row.Name), StringComparer.OrdinalIgnoreCase);

    private readonly HashSet<string> _relayed = [];
    private readonly Dictionary<string, bool> _ballModes = [];
    private readonly OrderedDictionary<string, Place> _awaited = [];
    private readonly Dictionary<string, string> _offered = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The events that are listened for, and that nothing in the new machine raises.</summary>
    public IReadOnlyCollection<string> Awaited =>
        [.. _awaited.Keys.Where(name => !_offered.ContainsKey(name)).Order(StringComparer.Ordinal)];

    public static Trigger BallStarted { get; } = new("ball_started", Moment.BallStart, ["\"ball_started\""]);

    /// <summary>The events under a key, or those that MPF takes when the key is absent.</summary>
    public List<Trigger> Read(Block device, string key, string fallback = "")
    {
        var triggers = device.Take(key) is MapNode delays
            ? delays.Pairs.Select(pair =>
                DelayOf(device, pair.Value) is { } delay
                    ? Translate(new(pair.Key.Text, pair.Key.Place), device.Subject, delay)
                    : null
            )
            : (
                device.Has(key) ? device.List(key) : MpfConfig.ListOf(new ScalarNode(device.Place, fallback), atSpaces: true)
            ).Select(name => Translate(name, device.Subject));
        return [.. triggers.OfType<Trigger>()];
    }

    /// <summary>Null after reporting why it cannot be listened for.</summary>
    public Trigger? Translate(Located<string> written, string subject, int delayMs = 0)
    {
        if (written.Value.Contains('{'))
        {
            config.Notes.LeftOut(
                written.Place,
                $"{subject}: the event {Spelling.Shorten(written.Value)}, as its condition has to be rewritten in Lua"
            );
            return null;
        }

        if (EventName().Match(written.Value) is not { Success: true } match)
        {
            config.Notes.Fault(
                written.Place,
                $"{subject}: no event is called \"{Spelling.Shorten(written.Value)}\", so it is left out"
                    + (
                        written.Value.Contains(':')
                            ? "; a delay is written on a line of its own, with a space after the colon"
                            : ""
                    )
            );
            return null;
        }

        var name = match.Groups[1].Value;
        var (moment, own) =
            Known.TryGetValue(name, out var known) ? known
            : ModeEvent().Match(name) is { Success: true } mode && RunsEachBall(mode.Groups[1].Value)
                ? Known[mode.Groups[2].Value.StartsWith("start", StringComparison.Ordinal) ? "ball_started" : "ball_ending"]
            : (switches.Raising(name).Count > 0 || _relayed.Contains(name) ? Moment.Other : Moment.Awaited, name);
        List<string> things =
            own == name && switches.Raising(name) is [_, ..] raisers
                ? [.. raisers.Select(each => Switches.Lua(each.Switch, each.IsRelease))]
            : own == "" ? []
            : [Quoting.Quoted(own)];
        return new Trigger(name, moment, things, delayMs, written.Place);
    }

    /// <summary>Raises an event of the builder's own whenever a switch changes.</summary>
    public void Relay(string thing, string name)
    {
        _relayed.Add(name);
        script.On([thing], 0, $"emit({Quoting.Quoted(name)})", isFirst: false);
    }

    /// <summary>Names an event that MPF raises for a device. It is relayed only if something listens for it.</summary>
    public void Offer(string thing, string name) => _offered[name] = thing;

    public void Finish()
    {
        foreach (var (name, place) in _awaited)
        {
            if (_offered.TryGetValue(name, out var thing))
            {
                Relay(thing, name);
            }
            else
            {
                config.Notes.LeftOutDevice("whatever raised", $"these events, which {Script.EventsFile} waits for", place, name);
            }
        }
    }

    public void On(Block device, string key, string statement, bool isFirst = false) => On(Read(device, key), statement, isFirst);

    public void On(IEnumerable<Trigger> triggers, string statement, bool isFirst = false)
    {
        foreach (var together in triggers.GroupBy(trigger => trigger.DelayMs))
        {
            if (together.Any(trigger => trigger.Moment == Moment.PowerOn))
            {
                script.AtStart(
                    together.Key == 0 ? statement : $"after(\"{together.Key.Ms().Text()}\", function() {statement} end)"
                );
            }

            if (together.SelectMany(trigger => trigger.Things).Distinct().ToList() is [_, ..] things)
            {
                script.On(things, together.Key, statement, isFirst);
            }

            foreach (var trigger in together.Where(trigger => trigger.Moment == Moment.Awaited))
            {
                _awaited.TryAdd(trigger.Name, trigger.Place);
            }
        }
    }

    private int? DelayOf(Block device, Node delay)
    {
        var milliseconds =
            MpfValues.IsNone(delay) ? 0
            : delay is ScalarNode text ? MpfValues.Milliseconds(text.Text)
            : null;
        if (milliseconds is null)
        {
            config.Notes.Fault(delay.Place, $"{device.Subject}: this delay is not a time, so its event is left out");
        }

        return milliseconds;
    }

    /// <summary>Goes by the mode's own file. Without one, "base" is taken to be what MPF's tutorial makes it.</summary>
    private bool RunsEachBall(string mode)
    {
        if (!_ballModes.TryGetValue(mode, out var isEachBall))
        {
            _ballModes[mode] = isEachBall = config.Files.ReadMode(mode) is { } file
                ? config
                    .ListOf(MpfConfig.Peek(file, "mode", "start_events"))
                    .Exists(name => Known.GetValueOrDefault(name.Value).Moment == Moment.BallStart)
                : mode == "base";
        }

        return isEachBall;
    }

    /// <summary>A number after a point is the handler's priority.</summary>
    [GeneratedRegex(@"\A([\w|-]+)(?:\.-?[0-9]+)?\z")]
    private static partial Regex EventName();

    [GeneratedRegex(@"\Amode_(\w+)_(started|starting|stopped|stopping)\z")]
    private static partial Regex ModeEvent();
}
