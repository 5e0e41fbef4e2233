using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config.Sections;

public sealed record LightingConfig(double Gamma, double Brightness);

internal static class LightingSection
{
    private static readonly Key<double> Gamma = new(
        "gamma",
        Values.Number(0.5, 4),
        "Makes dim colours look right on LEDs; 2.2 is usual."
    );
    private static readonly Key<double> Brightness = new(
        "brightness",
        Values.Share,
        "A cap on every light, to spare eyes and the supply."
    );

    public static readonly Section Definition = new("lighting", null, [Gamma, Brightness]);

    public static LightingConfig Read(ConfigReader reader)
    {
        var entry = reader.Settings(Definition);
        return new LightingConfig(entry?.GetOrNull(Gamma) ?? 1, entry?.GetOrNull(Brightness) ?? 1);
    }
}
