using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Web.State;

/// <summary>
/// All that the loop does for the pages: it counts, keeps what it has made anyway, and copies values into a frame when asked.
/// Only the rules, the stored data and the bench allocate to be copied.
/// </summary>
internal sealed class Observer
{
    private readonly Machine _machine;
    private readonly Workbench _bench;
    private readonly WebOptions _options;
    private readonly int[] _hits;
    private readonly int[] _fires;

    /// <summary>For each coil, the flipper whose button keeps it on.</summary>
    private readonly BoardRule?[] _flippers;

    private readonly Dictionary<long, CueView> _cues = new(64);

    public Observer(Machine machine, Workbench bench, WebOptions options)
    {
        (_machine, _bench, _options, Steps) = (machine, bench, options, new StepTimes(machine.Clock));
        (_hits, _fires, _flippers) = (
            new int[machine.Switches.Count],
            new int[machine.Coils.Count],
            new BoardRule?[machine.Coils.Count]
        );
        foreach (var each in machine.Switches)
        {
            each.Changed += changed => _hits[changed.Index] += changed.IsActive ? 1 : 0;
        }

        foreach (var flipper in machine.Config.Rules.Select(rule => rule.Wiring).OfType<FlipperWiring>())
        {
            _flippers[(flipper.HoldCoil ?? flipper.Coil).Index] = machine.Flippers[flipper.Name];
        }

        machine.Gate.Fired += NoteFired;
        machine.Log.Written += Log.Add;
        machine.Events.Raised += NoteEvent;
        bench.Said += Notes.Add;
    }

    public Journal<LogLine> Log { get; } = new(256);

    public Journal<(TimeSpan At, MachineEvent Event)> Events { get; } = new(512);

    public Journal<BenchNote> Notes { get; } = new(512);

    public StepTimes Steps { get; }

    /// <param name="topics">What is wanted at all.</param>
    /// <param name="due">Those of them that allocate, and are wanted afresh this time.</param>
    public Frame Capture(Frame frame, Topics topics, Topics due)
    {
        (frame.Time, frame.PlayTime) = (_machine.Clock.Now, _machine.PlayClock.Now);
        frame.Status = new StatusView(_machine.IsReady, _bench.IsOpen, _options.Simulation?.IsAutoPlaying == true);
        CaptureGame(frame);
        if (topics.Has(Topics.Devices))
        {
            CaptureDevices(frame);
            CaptureReadings(frame.Readings);
        }

        if (due.Has(Topics.Rules))
        {
            var (rules, player) = (_options.Rules, _machine.Game?.Player);
            frame.Rules = new RulesView(rules.Modes, player is null ? null : rules.PlayerData(player.Number), rules.Errors);
        }

        frame.Data = due.Has(Topics.Data) ? ReadData() : frame.Data;
        if (due.Has(Topics.Bench))
        {
            frame.Bench = _bench.Snapshot();
            frame.Armed =
            [
                .. _machine.Flippers.Concat(_machine.Autofires).Concat(_machine.Kickbacks).Where(static rule => rule.IsEnabled),
            ];
        }

        frame.Edges = frame.LastEdge is { } last ? _bench.EdgesAfter(last) : [];
        frame.LinkHistory = frame.LastEdge < 0 ? ReadLinkHistory() : Array.Empty<IReadOnlyList<LinkSample>>();
        return frame;
    }

    public StoredData ReadData() =>
        new(
            [.. _machine.Data.Settings.All.Select(setting => (setting, _machine.Data.Settings[setting.Name]!))],
            [.. _machine.Data.Audits.All],
            [.. _machine.Data.HighScores.All.Select(each => (each.Initials, each.Score))]
        );

    private List<IReadOnlyList<LinkSample>> ReadLinkHistory() =>
        [.. _machine.Boards.Select(board => _bench.LinkHistory(board.Name))];

    private void CaptureGame(Frame frame)
    {
        for (var index = 0; index < frame.Boards.Length; index++)
        {
            var board = _machine.Boards[index];
            frame.Boards[index] = new BoardView(board.IsReady, board.Status, _options.Simulation?.IsPlugged(index) != false);
        }

        frame.Cues.Clear();
        foreach (var cue in _cues.Values)
        {
            frame.Cues.Add(cue);
        }

        frame.Players.Clear();
        if (_machine.Game is not { } game)
        {
            return;
        }

        frame.Game = new GameView(
            game.Phase,
            game.Player?.Number ?? 0,
            game.Ball,
            game.BallsPerGame,
            game.Turn.IsTilted,
            game.Turn.TiltWarnings,
            game.Turn.IsBallSaveOn,
            game.Turn.IsMultiball,
            game.Credits.Count,
            game.Credits.IsFreePlay,
            game.Initials.Player?.Number ?? 0,
            game.Initials.Text,
            game.Initials.Letter
        );
        for (var index = 0; index < game.Players.Count; index++)
        {
            var player = game.Players[index];
            frame.Players.Add(new PlayerView(player.Score, player.ExtraBalls, player.Bonus, player.BonusMultiplier));
        }
    }

    private void CaptureDevices(Frame frame)
    {
        for (var index = 0; index < frame.Switches.Length; index++)
        {
            frame.Switches[index] = new SwitchView(_machine.Switches[index].IsActive, _hits[index]);
        }

        for (var index = 0; index < frame.Coils.Length; index++)
        {
            var coil = _machine.Coils[index];
            var isHeld = (coil.IsHeld && _machine.IsReady) || _flippers[index] is { IsArmed: true, Switch.IsContactActive: true };
            frame.Coils[index] = new CoilView(isHeld, _fires[index], (int)Math.Ceiling(coil.Heat * 100));
        }

        var (mixer, balls) = (_machine.Lights, _machine.Balls);
        for (var index = 0; index < frame.Lights.Length; index++)
        {
            frame.Lights[index] = mixer.OutputOf(mixer.All[index]);
        }

        frame.Balls = new BallsView(balls.InPlay, balls.OnPlayfield, balls.Locked, balls.Missing);
        for (var index = 0; index < frame.BallDevices.Length; index++)
        {
            frame.BallDevices[index] = new HolderView(balls.Devices[index].Count, balls.Devices[index].IsStuck);
        }
    }

    private void CaptureReadings(Span<double?> readings)
    {
        Read(_machine.Outputs, static output => output.Level, ref readings);
        Read(_machine.Servos, static servo => servo.Position, ref readings);
        Read(_machine.Analogs, static analog => analog.IsKnown ? analog.Value : null, ref readings);
        Read(_machine.Counters, static counter => counter.Count, ref readings);
        Read(_machine.Selectors, static selector => selector.Input, ref readings);

        static void Read<T>(DeviceSet<T> devices, Func<T, double?> value, ref Span<double?> rest)
            where T : Device
        {
            for (var index = 0; index < devices.Count; index++)
            {
                rest[index] = value(devices[index]);
            }

            rest = rest[devices.Count..];
        }
    }

    private void NoteFired(CoilWiring coil, TimeSpan length)
    {
        // The bench fires spare solenoids too.
        if (coil.Index < _fires.Length)
        {
            _fires[coil.Index]++;
        }
    }

    /// <summary>Keeps what is on the display and the sounds that loop, for a page that comes later.</summary>
    private void NoteEvent(MachineEvent raised)
    {
        Events.Add((_machine.Clock.Now, raised));
        switch (raised.Name, raised.Arguments)
        {
            case ("display_started" or "sound_started", [IReadOnlyDictionary<string, object?> fields])
                when fields.GetValueOrDefault("id") is long id:
                if (raised.Name == "display_started" || fields.GetValueOrDefault("loop") is true)
                {
                    _cues[id] = new CueView(
                        raised.Name == "display_started" ? "display" : "sound",
                        _machine.PlayClock.Now,
                        fields
                    );
                }

                break;
            case ("display_stopped" or "sound_stopped", [long id]):
                _cues.Remove(id);
                break;
        }
    }
}
