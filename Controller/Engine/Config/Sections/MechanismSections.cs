using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>A target's switch is active while it is down. A lone target is a bank of one.</summary>
public sealed record DropBankConfig(
    string Name,
    Label Label,
    IReadOnlyList<SwitchWiring> Switches,
    IReadOnlyList<CoilWiring> Coils,
    CoilWiring? KnockdownCoil,
    TimeSpan ResetAfter,
    bool ResetsEachBall
);

/// <param name="From">With <paramref name="To"/>, the eject that it steers: names of ball devices.</param>
public sealed record DiverterConfig(
    string Name,
    Label Label,
    CoilWiring Coil,
    CoilWiring? CloseCoil,
    TimeSpan OpenFor,
    string? From,
    string? To
);

public sealed record MagnetConfig(string Name, Label Label, CoilWiring Coil, SwitchWiring? Switch, TimeSpan GrabFor);

public sealed record SpinnerConfig(string Name, Label Label, SwitchWiring Switch, TimeSpan StopsAfter);

public sealed record MechanismsConfig(
    IReadOnlyList<DropBankConfig> DropBanks,
    IReadOnlyList<DiverterConfig> Diverters,
    IReadOnlyList<MagnetConfig> Magnets,
    IReadOnlyList<SpinnerConfig> Spinners
);

internal static class MechanismSections
{
    private static readonly ScalarValue<TimeSpan> Length = Values.Time(10.Ms(), Time.Never);

    private static readonly Key<IReadOnlyList<Located<string>>> Targets = PartFinder.Names(
        "switches",
        "Name the switch of each target."
    ) with
    {
        IsRequired = true,
    };

    private static readonly Key<IReadOnlyList<Located<string>>> ResetCoils = PartFinder.Names(
        "coil",
        "The coil, or coils, that raise the targets."
    );
    private static readonly Key<Located<string>> KnockdownCoil = PartFinder.Name(
        "knockdown_coil",
        "The coil that drops the targets."
    );
    private static readonly Key<TimeSpan> ResetAfter = new(
        "reset_after",
        Length,
        "How long a completed bank stays down, or forever."
    );
    private static readonly Key<bool> ResetEachBall = new(
        "reset_each_ball",
        Values.Flag,
        "The targets are raised when a ball starts."
    );
    private static readonly Key<Located<string>> Coil = PartFinder.Name("coil", "Name the coil that works it.") with
    {
        IsRequired = true,
    };
    private static readonly Key<Located<string>> CloseCoil = PartFinder.Name(
        "close_coil",
        "The second coil of a diverter that latches."
    );
    private static readonly Key<TimeSpan> OpenFor = new(
        "open_for",
        Length,
        "How long it stays open unless the rules give a time."
    );
    private static readonly Key<Located<string>> From = PartFinder.Name("from", "The ball device whose ejects it steers.");
    private static readonly Key<Located<string>> To = PartFinder.Name("to", "Where those balls go while it is open.");
    private static readonly Key<Located<string>> GrabSwitch = PartFinder.Name(
        "switch",
        "While the magnet is enabled, a hit here grabs the ball."
    );
    private static readonly Key<TimeSpan> GrabFor = new(
        "grab_for",
        Values.Time(10.Ms(), 60.Seconds()),
        "How long a grab lasts unless the rules give a time."
    );
    private static readonly Key<Located<string>> SpinSwitch = PartFinder.Name("switch", "Name the switch that it works.") with
    {
        IsRequired = true,
    };
    private static readonly Key<TimeSpan> StopsAfter = new(
        "stops_after",
        Values.Time(10.Ms(), 60.Seconds()),
        "The silence that ends a run of spins."
    );

    public static readonly Section DropBanks = new(
        "drop_banks",
        "drop_bank",
        [Targets, ResetCoils, KnockdownCoil, ResetAfter, ResetEachBall, Label.TagsKey]
    );

    public static readonly Section Diverters = new("diverters", "diverter", [Coil, CloseCoil, OpenFor, From, To, Label.TagsKey]);

    public static readonly Section Magnets = new("magnets", "magnet", [Coil, GrabSwitch, GrabFor, Label.TagsKey]);

    public static readonly Section Spinners = new("spinners", "spinner", [SpinSwitch, StopsAfter, Label.TagsKey]);

    public static MechanismsConfig Read(ConfigReader reader, PartFinder parts, IReadOnlyList<BallDeviceConfig> ballDevices)
    {
        var devices = ballDevices.ToDictionary(device => device.Name);
        return new(
            [.. reader.Entries(DropBanks).Select(entry => ReadBank(entry, parts))],
            [.. reader.Entries(Diverters).Select(entry => ReadDiverter(entry, parts, devices)).OfType<DiverterConfig>()],
            [.. reader.Entries(Magnets).Select(entry => ReadMagnet(entry, parts)).OfType<MagnetConfig>()],
            [.. reader.Entries(Spinners).Select(entry => ReadSpinner(entry, parts)).OfType<SpinnerConfig>()]
        );
    }

    private static DropBankConfig ReadBank(Entry entry, PartFinder parts)
    {
        var switches = parts.Switches(entry, Targets);
        if (switches.Count == 0 && entry.IsSound)
        {
            entry.Error(Targets, $"it has no targets. {Targets.Help}");
        }

        return new(
            entry.Name,
            Label.Read(entry),
            switches,
            parts.Coils(entry, ResetCoils),
            parts.Coil(entry, KnockdownCoil),
            entry.Get(ResetAfter, 1.Seconds()),
            entry.Get(ResetEachBall, true)
        );
    }

    private static DiverterConfig? ReadDiverter(Entry entry, PartFinder parts, Dictionary<string, BallDeviceConfig> devices)
    {
        var (coil, closeCoil) = (parts.Coil(entry, Coil), parts.Coil(entry, CloseCoil));
        var (from, to) = (ConfigReader.Find(entry, From, "ball_device", devices), entry.Get(To)?.Value);
        if (entry.Has(From) != entry.Has(To))
        {
            entry.Error(entry.Has(From) ? From : To, "from and to go together; add the other, or remove this");
        }
        else if (from is not null && to is not null && !from.To.Contains(to))
        {
            entry.Error(
                To,
                $"ball_device \"{from.Name}\" sends balls only to {string.Join(", ", from.To)}; name one of those, or add to its list"
            );
        }

        var openFor = entry.Get(OpenFor, Time.Never);
        return coil is null ? null : new(entry.Name, Label.Read(entry), coil, closeCoil, openFor, from?.Name, to);
    }

    private static MagnetConfig? ReadMagnet(Entry entry, PartFinder parts)
    {
        var (coil, trigger, grabFor) = (
            parts.Coil(entry, Coil),
            parts.SharedSwitch(entry, GrabSwitch),
            entry.Get(GrabFor, 1500.Ms())
        );
        if (coil is { CanHold: false })
        {
            entry.Error(Coil, $"{coil.Subject} cannot hold a ball; give it a hold_power");
        }

        return coil is null ? null : new(entry.Name, Label.Read(entry), coil, trigger, grabFor);
    }

    private static SpinnerConfig? ReadSpinner(Entry entry, PartFinder parts)
    {
        var stopsAfter = entry.Get(StopsAfter, 1.Seconds());
        return parts.Switch(entry, SpinSwitch) is { } vane ? new(entry.Name, Label.Read(entry), vane, stopsAfter) : null;
    }
}
