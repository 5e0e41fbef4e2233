using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>
/// <paramref name="Min"/> and <paramref name="Max"/> are the pulse widths of positions 0 and 1; swap them to reverse it.
/// </summary>
public sealed record ServoConfig(ServoWiring Wiring, Label Label, TimeSpan Min, TimeSpan Max);

internal static class ServoSection
{
    private static readonly TimeSpan DefaultMin = 1.Ms();
    private static readonly TimeSpan DefaultMax = 2.Ms();

    private static readonly ScalarValue<TimeSpan> Width = Values.Time(400.Us(), 2550.Us());
    private static readonly Key<TimeSpan> Min = new("min", Width, "The pulse width of position 0.");
    private static readonly Key<TimeSpan> Max = new("max", Width, "The pulse width of position 1.");

    public static readonly Section Definition = new(
        "servos",
        "servo",
        [PlatformSection.At, Min, Max, Label.TagsKey, Label.PositionKey]
    );

    /// <summary>The servo that an entry with nothing but an address would give.</summary>
    public static ServoConfig WithDefaults(int index, string name, Address at) =>
        new(new ServoWiring(index, name, at), Label.None, DefaultMin, DefaultMax);

    public static List<ServoConfig> Read(ConfigReader reader, PlatformSection platforms) =>
        [
            .. reader
                .Entries(Definition)
                .Select(
                    (entry, index) =>
                        new ServoConfig(
                            new ServoWiring(index, entry.Name, platforms.ReadAddress(entry, PlatformSection.At)),
                            Label.Read(entry),
                            entry.Get(Min, DefaultMin),
                            entry.Get(Max, DefaultMax)
                        )
                ),
        ];
}
