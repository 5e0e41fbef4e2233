using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

public enum BallRole
{
    /// <summary>A scoop, a saucer or an up-kicker.</summary>
    None,
    Trough,
    Outhole,
    Plunger,
    Lock,
}

public sealed record BallDeviceConfig(int Index, string Name, Label Label, BallRole Role)
{
    public const string Playfield = "playfield";

    /// <summary>One for each ball. Empty if the device counts with <see cref="EntranceSwitch"/>.</summary>
    public required IReadOnlyList<SwitchWiring> Switches { get; init; }

    public SwitchWiring? JamSwitch { get; init; }

    public SwitchWiring? EntranceSwitch { get; init; }

    public bool RestsWhenFull { get; init; }

    public required int Capacity { get; init; }

    public CoilWiring? Coil { get; init; }

    /// <summary>
    /// Names of ball devices, or <see cref="Playfield"/>. The first is where a ball goes unless the rules say otherwise.
    /// </summary>
    public required IReadOnlyList<string> To { get; init; }

    public bool HasHandPlunger { get; init; }

    public SwitchWiring? LaunchButton { get; init; }

    public SwitchWiring? ConfirmSwitch { get; init; }

    public required TimeSpan Settle { get; init; }

    public required TimeSpan EjectDelay { get; init; }

    public required TimeSpan EjectTimeout { get; init; }

    public TimeSpan? EjectHold { get; init; }

    public TimeSpan? JamPulse { get; init; }

    public TimeSpan? RetryPulse { get; init; }

    public required int MaxAttempts { get; init; }

    /// <summary>A ball that gets here has drained.</summary>
    public bool IsHome => Role is BallRole.Trough or BallRole.Outhole;

    public bool WaitsForPlayer => HasHandPlunger || LaunchButton is not null;
}

internal static class BallDeviceSection
{
    public const int MostBalls = 100;

    public static readonly Key<IReadOnlyList<Located<string>>> To = PartFinder.Names(
        "to",
        "Where it sends a ball: playfield or ball devices."
    );

    private static readonly ScalarValue<TimeSpan> Wait = Values.Time(TimeSpan.Zero, 60.Seconds());
    private static readonly Key<BallRole> Role = new("role", Values.Choice<BallRole>(), "What the game uses it for.");
    private static readonly Key<IReadOnlyList<Located<string>>> Switches = PartFinder.Names(
        "switches",
        "A switch for each ball, from the exit back."
    );
    private static readonly Key<Located<string>> JamSwitch = PartFinder.Name(
        "jam_switch",
        "Sees a ball that lies on top of the first."
    );
    private static readonly Key<Located<string>> EntranceSwitch = PartFinder.Name(
        "entrance_switch",
        "Counts balls as they roll in."
    );
    private static readonly Key<int> Capacity = new(
        "capacity",
        Values.Integer(1, MostBalls),
        "How many balls fit behind entrance_switch."
    );
    private static readonly Key<bool> RestsWhenFull = new(
        "rests_when_full",
        Values.Flag,
        "The last ball to fit stays on entrance_switch."
    );
    private static readonly Key<Located<string>> Coil = PartFinder.Name("coil", "The coil that ejects a ball.");
    private static readonly Key<bool> HandPlunger = new(
        "hand_plunger",
        Values.Flag,
        "The player can shoot the ball out by hand."
    );
    private static readonly Key<Located<string>> LaunchButton = PartFinder.Name(
        "launch_button",
        "The button that launches a served ball."
    );
    private static readonly Key<Located<string>> ConfirmSwitch = PartFinder.Name(
        "confirm_switch",
        "A switch that an ejected ball passes."
    );
    private static readonly Key<TimeSpan> Settle = new(
        "settle",
        Values.Time(10.Ms(), 10.Seconds()),
        "How long its switches must be still before balls are counted."
    );
    private static readonly Key<TimeSpan> EjectDelay = new("eject_delay", Wait, "How long a ball stays after it is counted.");
    private static readonly Key<TimeSpan> EjectTimeout = new(
        "eject_timeout",
        Values.Time(100.Ms(), 60.Seconds()),
        "How long a ball may take to arrive or fall back."
    );
    private static readonly Key<TimeSpan> EjectHold = new(
        "eject_hold",
        Values.Time(10.Ms(), 10.Seconds()),
        "Holds the coil for this long in place of a pulse, as for a post."
    );
    private static readonly Key<TimeSpan> JamPulse = new(
        "jam_pulse",
        CoilSection.PulseLength,
        "The pulse for a ball on jam_switch."
    );
    private static readonly Key<TimeSpan> RetryPulse = new(
        "retry_pulse",
        CoilSection.PulseLength,
        "The pulse after a failed eject."
    );
    private static readonly Key<int> MaxAttempts = new(
        "max_attempts",
        Values.Integer(1, 100),
        "How many ejects may fail in a row."
    );

    public static readonly Section Definition = new(
        "ball_devices",
        "ball_device",
        [
            Switches,
            Role,
            JamSwitch,
            EntranceSwitch,
            Capacity,
            RestsWhenFull,
            Coil,
            To,
            HandPlunger,
            LaunchButton,
            ConfirmSwitch,
            Settle,
            EjectDelay,
            EjectTimeout,
            EjectHold,
            JamPulse,
            RetryPulse,
            MaxAttempts,
            Label.TagsKey,
            Label.PositionKey,
        ]
    );

    public static List<BallDeviceConfig> Read(ConfigReader reader, PartFinder parts)
    {
        var entries = reader.Entries(Definition);
        List<BallDeviceConfig> devices = [.. entries.Select((entry, index) => ReadDevice(entry, index, parts))];
        BallRoutes.Check(entries, devices);
        return devices;
    }

    private static BallDeviceConfig ReadDevice(Entry entry, int index, PartFinder parts)
    {
        var role = entry.Get(Role, BallRole.None);
        var switches = parts.Switches(entry, Switches);
        var jam = switches.Find(each => each.Name == entry.Get(JamSwitch)?.Value) ?? parts.Switch(entry, JamSwitch);
        switches.RemoveAll(each => each == jam);
        var to = entry
            .Get(To, [])
            .Select(name => IsPlayfield(name.Value) ? BallDeviceConfig.Playfield : name.Value)
            .Distinct()
            .ToList();
        var device = new BallDeviceConfig(index, entry.Name, Label.Read(entry), role)
        {
            Switches = switches,
            JamSwitch = jam,
            EntranceSwitch = parts.Switch(entry, EntranceSwitch),
            RestsWhenFull = entry.Get(RestsWhenFull, role == BallRole.Trough),
            Capacity = entry.Get(Capacity, switches.Count),
            Coil = parts.Coil(entry, Coil),
            To = to.Count > 0 ? to : [BallDeviceConfig.Playfield],
            HasHandPlunger = entry.Get(HandPlunger, role == BallRole.Plunger && !entry.Has(Coil)),
            LaunchButton = parts.SharedSwitch(entry, LaunchButton),
            ConfirmSwitch = parts.SharedSwitch(entry, ConfirmSwitch),
            Settle = entry.Get(Settle, role is BallRole.Trough or BallRole.Lock ? 500.Ms() : 300.Ms()),
            EjectDelay = entry.Get(EjectDelay, role is BallRole.None or BallRole.Lock ? 500.Ms() : TimeSpan.Zero),
            EjectTimeout = entry.Get(EjectTimeout, to.TrueForAll(IsPlayfield) ? 2.Seconds() : 3.Seconds()),
            EjectHold = entry.GetOrNull(EjectHold),
            JamPulse = entry.GetOrNull(JamPulse),
            RetryPulse = entry.GetOrNull(RetryPulse),
            MaxAttempts = entry.Get(MaxAttempts, 5),
        };
        CheckCounting(entry, device);
        CheckEjecting(entry, device);
        return device;
    }

    public static bool IsPlayfield(string name) => name.Equals(BallDeviceConfig.Playfield, StringComparison.OrdinalIgnoreCase);

    private static void CheckCounting(Entry entry, BallDeviceConfig device)
    {
        if (!entry.Has(EntranceSwitch))
        {
            if (device.Switches.Count == 0 && entry.IsSound)
            {
                entry.Error(
                    Switches,
                    "it cannot count balls; give it switches, or entrance_switch and capacity"
                        + (device.Role == BallRole.Plunger ? ". Leave out a shooter lane that has no switch" : "")
                );
            }
            else if (device.Capacity != device.Switches.Count && entry.IsSound)
            {
                entry.Error(Capacity, $"it holds a ball for each of its {device.Switches.Count} switches; remove capacity");
            }
        }
        else if (entry.Has(Switches) || entry.Has(JamSwitch))
        {
            entry.Error(EntranceSwitch, "it counts either with switches and jam_switch or with entrance_switch; remove one kind");
        }
        else if (!entry.Has(Capacity))
        {
            entry.Error(EntranceSwitch, "one switch cannot tell how many balls fit; add capacity");
        }
        else if (device.HasHandPlunger)
        {
            entry.Error(
                EntranceSwitch,
                "it cannot see a ball leave by hand; name the switch that the ball rests on under switches"
            );
        }
    }

    private static void CheckEjecting(Entry entry, BallDeviceConfig device)
    {
        if (!entry.Has(Coil) && !device.HasHandPlunger)
        {
            entry.Error(Coil, "no ball can leave it; give it a coil, or hand_plunger: true");
        }
        else if (!entry.Has(Coil) && entry.Has(LaunchButton))
        {
            entry.Error(LaunchButton, "launch_button has no coil to fire; add coil");
        }

        if (
            device.ConfirmSwitch is { } confirm
            && (device.Switches.Contains(confirm) || confirm == device.JamSwitch || confirm == device.EntranceSwitch)
        )
        {
            entry.Error(
                ConfirmSwitch,
                $"{confirm.Subject} is one of its own, so it cannot show that a ball got away; name one further on"
            );
        }

        foreach (var key in new[] { JamPulse, RetryPulse })
        {
            if (device.Coil is { } coil && entry.GetOrNull(key) is { } pulse && pulse > coil.MaxPulse)
            {
                entry.Error(
                    key,
                    $"{key.Name} ({pulse.Text()}) is over the max_pulse of {coil.Subject} ({coil.MaxPulse.Text()}); "
                        + "shorten one or raise the other"
                );
            }
        }

        if (device is { EjectHold: not null, Coil.CanHold: false })
        {
            entry.Error(EjectHold, $"{device.Coil.Subject} cannot be held; give it a hold_power, or remove eject_hold");
        }
    }
}
