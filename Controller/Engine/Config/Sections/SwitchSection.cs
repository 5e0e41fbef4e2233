using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <param name="Key">The keyboard key that works it in a simulation.</param>
/// <param name="StuckAfter">Null for the default, which depends on what the switch is used for.</param>
public sealed record SwitchConfig(
    SwitchWiring Wiring,
    Label Label,
    TimeSpan Debounce,
    TimeSpan IgnoreRepeats,
    string? Key,
    TimeSpan? StuckAfter
);

internal static class SwitchSection
{
    private static readonly Key<bool> NormallyClosed = new(
        "normally_closed",
        Values.Flag,
        "The switch is active while its contact is open, as an opto is."
    );

    private static readonly Key<TimeSpan> Debounce = new(
        "debounce",
        Values.Time(TimeSpan.Zero, 10.Seconds()),
        "How long a change must last before it counts."
    );

    private static readonly Key<TimeSpan> IgnoreRepeats = new(
        "ignore_repeats",
        Values.Time(TimeSpan.Zero, 600.Seconds()),
        "For how long after a hit further hits are dropped."
    );

    private static readonly Key<TimeSpan> StuckAfter = new(
        "stuck_after",
        Values.Time(1.Seconds(), Time.Never),
        "How long it may stay active before it is reported as stuck."
    );

    private static readonly Key<string> Key = new("key", Values.Text, "The key that works it in a simulation.");

    public static readonly Section Definition = new(
        "switches",
        "switch",
        [PlatformSection.At, NormallyClosed, Debounce, IgnoreRepeats, StuckAfter, Key, Label.TagsKey, Label.PositionKey]
    );

    public static List<SwitchConfig> Read(ConfigReader reader, PlatformSection platforms) =>
        [
            .. reader
                .Entries(Definition)
                .Select(
                    (entry, index) =>
                        new SwitchConfig(
                            new SwitchWiring(
                                index,
                                entry.Name,
                                platforms.ReadAddress(entry, PlatformSection.At),
                                entry.Get(NormallyClosed, false)
                            ),
                            Label.Read(entry),
                            entry.Get(Debounce, TimeSpan.Zero),
                            entry.Get(IgnoreRepeats, TimeSpan.Zero),
                            entry.Get(Key)?.ToLowerInvariant(),
                            entry.GetOrNull(StuckAfter)
                        )
                ),
        ];
}
