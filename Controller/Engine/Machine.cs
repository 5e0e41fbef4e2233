using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Engine.Safety;
using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine;

/// <summary>
/// Puts a machine's parts together and steps them. It belongs to one thread. Devices are given only the parts that they
/// need, never the machine.
/// </summary>
public sealed class Machine : IDriverEvents, IDisposable
{
    private readonly DriverSet _drivers;
    private readonly List<SwitchWatch> _watches;
    private readonly PlayParts _parts;
    private bool _isStopping;

    /// <param name="ports">Where to look for boards that are named by serial number.</param>
    public Machine(MachineConfig config, IConnector connector, IReadOnlyList<string>? ports = null, PlayOptions? play = null)
    {
        Config = config;
        Log = new Log(Clock);
        _drivers = new DriverSet(config.Platforms, new DriverContext(connector, this, ports ?? []));
        Gate = new SafetyGate(_drivers, Clock, Log, Journal);
        Switches = new("switch", config.Switches.Select(each => new Switch(each, Clock, Announce)));
        Coils = new("coil", config.Coils.Select(Gate.Add));
        Flippers = CreateRules("flipper");
        Autofires = CreateRules("autofire");
        Kickbacks = CreateRules("kickback");
        Servos = new("servo", config.Servos.Select(each => new Servo(each, _drivers.For<IServoDriver>(each.Wiring))));
        Outputs = new("output", config.Auxiliary.Outputs.Select(each => new Output(each, _drivers, Clock, Log)));
        Analogs = new("analog", config.Auxiliary.Analogs.Select(each => new Analog(each)));
        Counters = new("counter", config.Auxiliary.Counters.Select(each => new Counter(each)));
        Selectors = new("selector", config.Auxiliary.Selectors.Select(each => new Selector(each, _drivers, Events)));
        Lights = new LightMixer(config, _drivers, Clock);
        var triggers = config
            .Rules.Select(rule => rule.Wiring)
            .OfType<AutofireWiring>()
            .Select(rule => rule.Switch.Index)
            .ToHashSet();
        _watches =
        [
            .. Switches.Select(each => new SwitchWatch(
                each,
                triggers.Contains(each.Index) || each.Label.Tags.Contains("playfield"),
                Clock,
                Log,
                Events
            )),
        ];

        var game = play is { IsBench: true } ? null : config.Game;
        Data = new DataStore(play?.Data ?? new MemoryFolder(), config.Game?.HighScores ?? 0, Clock, Log, Events);
        Pulses = new PulseSpacer(PlayClock, Gate);
        var parts = _parts = new PlayParts(PlayClock, Events, Log, Gate, Pulses, Switches, Coils)
        {
            IsBench = play is { IsBench: true },
        };
        Mechanisms = new MechanismSet(config.Mechanisms, Flippers, Autofires, Kickbacks, parts);
        Balls = new BallKeeper(config, game, Mechanisms, parts);
        Game = game is null ? null : new GameFlow(game, Balls, Mechanisms, Data, play?.Seed ?? 0, parts);
        Game?.ScoreChanged += player => Journal.Note(EntryKind.Score, player.Number, player.Score);

        // A machine of auxiliary devices alone has no board to wait for.
        Clock.CreateAlarm(FollowBoards).SetAfter(TimeSpan.Zero);
    }

    /// <summary>A hit or a release for the rules, once the machine's own devices have dealt with it.</summary>
    public event Action<Switch>? SwitchChanged;

    /// <summary>An input with no switch on it: its address, and whether it is closed.</summary>
    public event Action<string, bool>? SpareInputChanged;

    /// <summary><see cref="IsReady"/> has changed.</summary>
    public event Action? ReadyChanged;

    public MachineConfig Config { get; }

    public Clock Clock { get; } = new();

    /// <summary>
    /// Stands still while <see cref="IsReady"/> is false, so that the timers of a game are kept across a fault.
    /// </summary>
    public Clock PlayClock { get; } = new();

    public EventBus Events { get; } = new();

    public Log Log { get; }

    public Mailbox Mailbox { get; } = new();

    public Journal Journal { get; } = new();

    public OperatorActions Operator => field ??= new OperatorActions(this);

    public SafetyGate Gate { get; }

    public IReadOnlyList<Board> Boards => _drivers.Boards;

    public DeviceSet<Switch> Switches { get; }

    public DeviceSet<Coil> Coils { get; }

    public DeviceSet<BoardRule> Flippers { get; }

    public DeviceSet<BoardRule> Autofires { get; }

    /// <summary>The rules enable them, and the end of a ball disables them.</summary>
    public DeviceSet<BoardRule> Kickbacks { get; }

    public DeviceSet<Servo> Servos { get; }

    public DeviceSet<Output> Outputs { get; }

    public DeviceSet<Analog> Analogs { get; }

    public DeviceSet<Counter> Counters { get; }

    public DeviceSet<Selector> Selectors { get; }

    public LightMixer Lights { get; }

    public PulseSpacer Pulses { get; }

    public MechanismSet Mechanisms { get; }

    public BallKeeper Balls { get; }

    /// <summary>Null if machine.yaml has no <c>game</c>, and at the bench.</summary>
    public GameFlow? Game { get; }

    public DataStore Data { get; }

    /// <summary>Every essential board is up. Until then, and while one is lost, no coil on any board is driven.</summary>
    public bool IsReady => Gate.IsOpen;

    public bool IsStopped => _isStopping && _drivers.IsStopped;

    /// <summary>Why a driver stopped the machine, if one did.</summary>
    public DriverFailure? Failure { get; private set; }

    /// <summary>No game can start, and no coil fires unless it is asked to.</summary>
    public bool IsAtBench
    {
        get => _parts.IsBench;
        internal set
        {
            Journal.Note(EntryKind.Bench, 0, value);
            _parts.IsBench = value;
        }
    }

    /// <summary>When a step next has an alarm to ring or an event to deliver. Drivers and lights are not counted.</summary>
    public TimeSpan NextWork => Events.IsEmpty ? NextAlarm : Time.Min(NextAlarm, Clock.Now + 1.Ms());

    internal DriverSet Drivers => _drivers;

    private TimeSpan NextAlarm =>
        IsReady && PlayClock.NextDue < Time.Never
            ? Time.Min(Clock.NextDue, Clock.Now + (PlayClock.NextDue - PlayClock.Now))
            : Clock.NextDue;

    /// <summary>
    /// Does all that is due at <paramref name="now"/>. Returns when it must be called again if no byte arrives.
    /// </summary>
    public TimeSpan Step(TimeSpan now)
    {
        PlayClock.Now += IsReady ? now - Clock.Now : TimeSpan.Zero;
        Clock.Now = now;
        Journal.Enter(StepPhase.Receive);
        _drivers.Receive(now);
        if (_isStopping)
        {
            return _drivers.Transmit(now);
        }

        Journal.Enter(StepPhase.Mail);
        Mailbox.Deliver();
        Journal.Enter(StepPhase.Events);
        Events.Deliver();
        if (NextAlarm <= now)
        {
            Journal.Enter(StepPhase.Alarms);

            // What a switch has just asked for goes out first: a timer may be about to paint a thousand lights.
            _drivers.Transmit(now);
            var (setBefore, playSetBefore) = (Clock.AlarmsSet, PlayClock.AlarmsSet);
            while (Clock.TryRing(setBefore) || (IsReady && PlayClock.TryRing(playSetBefore)))
            {
                Events.Deliver();
            }
        }

        var nextFrame = Lights.Render();
        Journal.Enter(StepPhase.Transmit);
        var next = Time.Min(_drivers.Transmit(now), Time.Min(nextFrame, NextAlarm));
        Journal.Enter(StepPhase.Between);
        return Events.IsEmpty && Mailbox.IsEmpty ? next : Time.Min(next, now + 1.Ms());
    }

    /// <summary>
    /// Turns everything off for good. Keep stepping until <see cref="IsStopped"/>; the rules hear nothing more.
    /// </summary>
    public void Stop()
    {
        if (!_isStopping)
        {
            Journal.Note(EntryKind.Stopped);
            _isStopping = true;
            Gate.SetOpen(false);
            _drivers.Stop();
        }
    }

    public void Dispose()
    {
        _drivers.Dispose();
        Data.Flush();
    }

    void IDriverEvents.SwitchRead(int index, bool closed)
    {
        if (!_isStopping)
        {
            Journal.Note(EntryKind.Switch, index, closed);
            Switches[index].Read(closed);
            Events.Deliver();
        }
    }

    void IDriverEvents.SpareInputChanged(string address, bool closed)
    {
        Journal.Note(EntryKind.SpareInput, 0, closed, address);
        SpareInputChanged?.Invoke(address, closed);
    }

    void IDriverEvents.AnalogRead(int index, double level)
    {
        Journal.Note(EntryKind.Analog, index, BitConverter.DoubleToInt64Bits(level));
        Analogs[index].Read(level);
    }

    void IDriverEvents.CounterAdvanced(int index, int pulses)
    {
        Journal.Note(EntryKind.Counter, index, pulses);
        Counters[index].Advance(pulses);
    }

    void IDriverEvents.SelectorRead(int index, int input, bool byHand)
    {
        Journal.Note(EntryKind.Selector, index, (input * 2) + (byHand ? 1 : 0));
        Selectors[index].Read(input, byHand);
    }

    void IDriverEvents.BoardChanged(Board board)
    {
        Journal.Note(EntryKind.Board, Boards.TakeWhile(each => each != board).Count(), board.IsReady);
        Events.Post(board.IsReady ? "board_ready" : "board_lost", board.Name);
        FollowBoards();
    }

    void IDriverEvents.Report(Severity severity, string message) => Report(severity, message);

    void IDriverEvents.ReportFault(Board board, string message) =>
        Report(Severity.Warning, board.IsEssential ? $"{message} {Gate.LastFired}" : message);

    void IDriverEvents.GiveUp(string message, int? holderId)
    {
        Failure ??= new DriverFailure(message, holderId);
        Stop();
    }

    private void Report(Severity severity, string message)
    {
        Journal.Note(EntryKind.Report, (int)severity, text: message);
        Log.Write(severity, message);
    }

    private void Announce(Switch changed) => SwitchChanged?.Invoke(changed);

    private DeviceSet<BoardRule> CreateRules(string kind) =>
        new(
            kind,
            Config.Rules.Where(rule => rule.Wiring.Kind == kind).Select((rule, index) => Gate.Add(rule, index, Switches, Coils))
        );

    private void FollowBoards()
    {
        var isReady = !_isStopping && Boards.All(board => board.IsReady || !board.IsEssential);
        if (isReady != IsReady)
        {
            Gate.SetOpen(isReady);
            Pulses.Clear();
            if (isReady)
            {
                Balls.Resume();
            }

            if (isReady && !IsAtBench)
            {
                Mechanisms.Resume();
            }

            _watches.ForEach(watch => watch.TimeIfActive());
            Events.Post(isReady ? "machine_ready" : "machine_paused");
            ReadyChanged?.Invoke();
        }
    }
}

/// <param name="HolderId">The other Backbox's process, if it is one that has the port.</param>
public sealed record DriverFailure(string Message, int? HolderId);
