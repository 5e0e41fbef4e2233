using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

public sealed record CoilConfig(CoilWiring Wiring, Label Label);

internal static class CoilSection
{
    /// <summary>No board times a longer pulse by itself, and the host is never trusted to end one.</summary>
    public static readonly ScalarValue<TimeSpan> PulseLength = Values.Time(1.Ms(), 255.Ms());

    private static readonly TimeSpan DefaultPulse = 10.Ms();
    private static readonly TimeSpan LeastDefaultMaxPulse = 50.Ms();

    private static readonly Key<TimeSpan> Pulse = new("pulse", PulseLength, "How long a pulse lasts.");
    private static readonly Key<TimeSpan> MaxPulse = new(
        "max_pulse",
        PulseLength,
        "The longest pulse that anything may ask for."
    );
    private static readonly Key<double> PulsePower = new("pulse_power", Values.Share, "The power of a pulse.");
    private static readonly Key<double> HoldPower = new(
        "hold_power",
        Values.Share,
        "The power of a hold. Without it, no hold is allowed."
    );
    private static readonly Key<TimeSpan> MaxHold = new(
        "max_hold",
        Values.Time(10.Ms(), Time.Never),
        "The longest hold, or forever."
    );
    private static readonly Key<TimeSpan> Rest = new(
        "rest",
        Values.Time(TimeSpan.Zero, 60.Seconds()),
        "The least time off after a pulse."
    );
    private static readonly Key<double> MaxDuty = new("max_duty", Values.Share, "The share of any 10 s that pulses may fill.");
    private static readonly Key<bool> Lease = new(
        "lease",
        Values.Flag,
        "False selects the card's own hold, which outlasts a dead host."
    );

    public static readonly Section Definition = new(
        "coils",
        "coil",
        [
            PlatformSection.At,
            Pulse,
            PulsePower,
            MaxPulse,
            HoldPower,
            MaxHold,
            Rest,
            MaxDuty,
            Lease,
            Label.TagsKey,
            Label.PositionKey,
        ]
    );

    public static List<CoilConfig> Read(ConfigReader reader, PlatformSection platforms) =>
        [
            .. reader
                .Entries(Definition)
                .Select((entry, index) => new CoilConfig(ReadWiring(entry, index, platforms), Label.Read(entry))),
        ];

    /// <summary>The coil that an entry with nothing but an address would give.</summary>
    public static CoilConfig WithDefaults(int index, string name, Address at) =>
        new(new CoilWiring(index, name, at) { Pulse = DefaultPulse, MaxPulse = LeastDefaultMaxPulse }, Label.None);

    private static CoilWiring ReadWiring(Entry entry, int index, PlatformSection platforms)
    {
        var maxPulse = entry.GetOrNull(MaxPulse);
        var pulse = entry.Get(Pulse, Time.Min(DefaultPulse, maxPulse ?? DefaultPulse));
        var coil = new CoilWiring(index, entry.Name, platforms.ReadAddress(entry, PlatformSection.At))
        {
            Pulse = pulse,
            MaxPulse = maxPulse ?? Time.Max(pulse, LeastDefaultMaxPulse),
            PulsePower = entry.Get(PulsePower, 1),
            HoldPower = entry.Get(HoldPower, 0),
            MaxHold = entry.GetOrNull(MaxHold),
            Rest = entry.GetOrNull(Rest),
            MaxDuty = entry.Get(MaxDuty, 0.25),
            Lease = entry.Get(Lease, true),
        };
        if (coil.Pulse > coil.MaxPulse)
        {
            entry.Error(
                Pulse,
                $"pulse ({pulse.Text()}) is longer than max_pulse ({coil.MaxPulse.Text()}); shorten one or raise the other"
            );
        }

        if (coil.Pulse > Safety.HeatBudget.Window * coil.MaxDuty)
        {
            entry.Error(
                MaxDuty,
                $"max_duty leaves no room for one pulse of {pulse.Text()} in {Safety.HeatBudget.Window.Text()}; raise it"
            );
        }

        if (entry.Has(MaxHold) && !entry.Has(HoldPower))
        {
            entry.Warning(MaxHold, "max_hold has no effect, since a coil without hold_power cannot be held");
        }

        return coil;
    }
}
