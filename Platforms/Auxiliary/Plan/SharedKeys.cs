using Backbox.Controller.Hardware.Config;

namespace Backbox.Platforms.Auxiliary.Plan;

/// <summary>Keys that mean the same on several kinds of box.</summary>
public static class SharedKeys
{
    public static readonly Key<HostAndPort> Host = new(
        "host",
        HostAndPort.Value,
        "Give its address, such as \"host: 192.168.1.40\"."
    );

    public static readonly Key<string> SerialPort = new(
        "port",
        Values.Text,
        "Give its serial port, such as \"port: /dev/ttyUSB1\"."
    );

    public static readonly Key<TimeSpan> Debounce = new(
        "debounce",
        Values.Time(TimeSpan.Zero, 1.Seconds()),
        "How long an input must keep a new state before it counts."
    );

    public static readonly Key<IReadOnlyList<double>> Thresholds = new(
        "thresholds",
        Values.List(Values.Share),
        "Where analog channels that are used as switches close: one for all, or one for each."
    );

    public static Key<TimeSpan> Poll(TimeSpan least, TimeSpan most, string help) => new("poll", Values.Time(least, most), help);

    public static Key<IReadOnlyList<int>> Invert(PortList pins) =>
        new(
            "invert",
            Values.List(pins.AsValue()),
            "Pins whose level is turned round, such as those of an active-low relay board."
        );

    /// <summary>A bit for each number that the key lists.</summary>
    public static ulong ReadMask(Entry entry, Key<IReadOnlyList<int>> key) =>
        entry.Get(key, []).Aggregate(0UL, (mask, bit) => mask.With(bit));

    /// <summary>The threshold of each channel, as a share of the full scale.</summary>
    public static double[] ReadThresholds(Entry entry, int channels)
    {
        var given = entry.Get(Thresholds, []);
        if (given.Count > channels)
        {
            entry.Error(Thresholds, $"there are {given.Count} thresholds for {channels} channels; remove some");
        }

        return
        [
            .. Enumerable
                .Range(0, channels)
                .Select(i =>
                    given is [var all] ? all
                    : i < given.Count ? given[i]
                    : 0.5
                ),
        ];
    }
}
