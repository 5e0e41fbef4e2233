using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Lighting;

/// <summary>One pixel or lamp. Layers paint it, and the paint of the highest priority shows.</summary>
public sealed class Light : Device
{
    internal Light(LightConfig config, ILightDriver driver)
        : base("light", config.Wiring.Index, config.Wiring.Name, config.Label) => (Wiring, Driver) = (config.Wiring, driver);

    public LightWiring Wiring { get; }

    /// <summary>The colour that the top layer asks for: where a fade is going, or what a blink shows when lit.</summary>
    public Colour Colour => Top.Colour;

    internal ILightDriver Driver { get; }

    /// <summary>Lowest first.</summary>
    internal List<Paint> Paints { get; } = new(2);

    internal Paint Top => Paints.Count > 0 ? Paints[^1] : default;

    /// <summary>The way from the old output to the new one, after gamma and the brightness cap.</summary>
    internal Fade Output { get; set; }

    internal Colour Sent { get; set; }

    internal bool IsFadingOnBoard { get; set; }

    internal bool IsPending { get; set; }

    internal bool IsAnimated { get; set; }
}

/// <summary>One entry under <c>lights:</c>: a single light, or with <c>count</c> a row of them.</summary>
public sealed class LightRow : Device
{
    internal LightRow(int index, LightRowConfig config, IReadOnlyList<Light> lights)
        : base("light", index, config.Name, lights.Count > 0 ? lights[0].Label : Label.None) =>
        (IsRow, Lights) = (config.IsRow, lights);

    public bool IsRow { get; }

    public IReadOnlyList<Light> Lights { get; }
}

/// <param name="Period">A whole cycle of on and off, or zero for a steady light.</param>
internal readonly record struct Paint(LightLayer Layer, Colour Colour, TimeSpan Period);

internal readonly record struct Fade(Colour From, Colour To, TimeSpan Start, TimeSpan End)
{
    public Colour At(TimeSpan now) => now >= End ? To : From.Towards(To, (now - Start) / (End - Start));
}
