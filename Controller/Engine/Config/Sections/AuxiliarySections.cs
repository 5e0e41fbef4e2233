using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

public sealed record OutputConfig(OutputWiring Wiring, Label Label, TimeSpan MaxOn);

/// <summary>The two ends of a scale. <paramref name="From"/> may be the larger, which turns the scale round.</summary>
public readonly record struct Ends(double From, double To)
{
    public double At(double share) => From + (share * (To - From));

    public double ShareOf(double value) => (value - From) / (To - From);
}

/// <param name="Range">The values at the two ends.</param>
/// <param name="Travel">The readings at the two ends, as shares of the board's full scale.</param>
/// <param name="Deadband">A share of the travel, as is <paramref name="Hysteresis"/>.</param>
public sealed record AnalogConfig(AnalogWiring Wiring, Label Label, Ends Range, Ends Travel, double Deadband, double Hysteresis)
{
    /// <summary>The reading at which it has this value.</summary>
    public double LevelFor(double value) => Travel.At(Range.ShareOf(value));
}

public sealed record CounterConfig(CounterWiring Wiring, Label Label);

public sealed record SelectorConfig(SelectorWiring Wiring, Label Label);

public sealed record AuxiliaryConfig(
    IReadOnlyList<OutputConfig> Outputs,
    IReadOnlyList<AnalogConfig> Analogs,
    IReadOnlyList<CounterConfig> Counters,
    IReadOnlyList<SelectorConfig> Selectors
)
{
    internal IEnumerable<DeviceWiring> Wiring =>
        [
            .. Outputs.Select(each => each.Wiring),
            .. Analogs.Select(each => each.Wiring),
            .. Counters.Select(each => each.Wiring),
            .. Selectors.Select(each => each.Wiring),
        ];
}

/// <summary>Reads the sections whose devices sit on general-purpose I/O boxes.</summary>
internal static class AuxiliarySections
{
    private static readonly Key<bool> Pwm = new("pwm", Values.Flag, "It takes levels between off and on.");

    private static readonly Key<TimeSpan> MaxOn = new(
        "max_on",
        Values.Time(10.Ms(), Time.Never),
        "The longest that Backbox leaves it on at a stretch."
    );

    private static readonly Key<IReadOnlyList<double>> Range = new(
        "range",
        Values.List(Values.Number(-1e9, 1e9)),
        "Its values at the two ends of its travel, such as [0, 100]."
    );

    private static readonly Key<IReadOnlyList<double>> Travel = new(
        "travel",
        Values.List(Values.Share),
        "The board's readings at the two ends, such as [10%, 90%]."
    );

    private static readonly Key<double> Deadband = new("deadband", Values.Share, "A smaller movement is taken for noise.");

    private static readonly Key<double> Hysteresis = new(
        "hysteresis",
        Values.Share,
        "How far it must come back before a threshold can be crossed again."
    );

    private static readonly Key<IReadOnlyList<string>> Inputs = new(
        "inputs",
        Values.List(Values.Text),
        "Names for its inputs, from the first."
    );

    public static readonly Section Outputs = new(
        "outputs",
        "output",
        [PlatformSection.At, Pwm, MaxOn, Label.TagsKey, Label.PositionKey]
    );

    public static readonly Section Analogs = new(
        "analogs",
        "analog",
        [PlatformSection.At, Range, Travel, Deadband, Hysteresis, Label.TagsKey, Label.PositionKey]
    );

    public static readonly Section Counters = new("counters", "counter", [PlatformSection.At, Label.TagsKey, Label.PositionKey]);

    public static readonly Section Selectors = new("selectors", "selector", [PlatformSection.At, Inputs, Label.TagsKey]);

    public static AuxiliaryConfig Read(ConfigReader reader, PlatformSection platforms)
    {
        return new AuxiliaryConfig(
            Each(Outputs, (entry, index, at) =>
                new OutputConfig(
                    new OutputWiring(index, entry.Name, at, entry.Get(Pwm, false)),
                    Label.Read(entry),
                    entry.Get(MaxOn, Time.Never)
                )
            ),
            Each(Analogs, (entry, index, at) =>
                new AnalogConfig(
                    new AnalogWiring(index, entry.Name, at),
                    Label.Read(entry),
                    ReadEnds(entry, Range, "[0, 100]"),
                    ReadEnds(entry, Travel, "[10%, 90%]"),
                    entry.Get(Deadband, 0.003),
                    entry.Get(Hysteresis, 0.02)
                )
            ),
            Each(Counters, (entry, index, at) => new CounterConfig(new CounterWiring(index, entry.Name, at), Label.Read(entry))),
            Each(Selectors, (entry, index, at) =>
                new SelectorConfig(new SelectorWiring(index, entry.Name, at, ReadInputs(entry)), Label.Read(entry))
            )
        );

        List<T> Each<T>(Section section, Func<Entry, int, Address, T> read) =>
            [
                .. reader
                    .Entries(section)
                    .Select((entry, index) => read(entry, index, platforms.ReadAddress(entry, PlatformSection.At))),
            ];
    }

    private static Ends ReadEnds(Entry entry, Key<IReadOnlyList<double>> key, string example)
    {
        var numbers = entry.Get(key);
        if (numbers is [var from, var to] && from != to)
        {
            return new Ends(from, to);
        }

        if (numbers is not null)
        {
            entry.Error(key, $"{key.Name} takes two different numbers, such as {example}");
        }

        return new Ends(0, 1);
    }

    private static IReadOnlyList<string> ReadInputs(Entry entry)
    {
        var names = entry.Get(Inputs, []);
        if (names.CountBy(name => name).FirstOrDefault(each => each.Value > 1).Key is { } twice)
        {
            entry.Error(Inputs, $"two inputs are called \"{Spelling.Shorten(twice)}\"; rename one");
        }

        if (names.FirstOrDefault(name => name == "off" || int.TryParse(name, out _)) is { } taken)
        {
            entry.Error(
                Inputs,
                $"\"{taken}\" cannot name an input, since numbers and \"off\" have their own meaning; use a word"
            );
        }

        return names;
    }
}
