using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Engine.Devices;

/// <summary>A voltage, scaled to the builder's own units and rid of jitter.</summary>
public sealed class Analog : Device
{
    private double _share;

    internal Analog(AnalogConfig config)
        : base("analog", config.Wiring.Index, config.Wiring.Name, config.Label) => Config = config;

    /// <summary><see cref="Value"/> has changed, or is known for the first time.</summary>
    public event Action<Analog>? Changed;

    public AnalogConfig Config { get; }

    /// <summary>False until its board has answered.</summary>
    public bool IsKnown { get; private set; }

    /// <summary>The latest reading as a share of the board's full scale, before any scaling.</summary>
    public double Level { get; private set; }

    public double Value => Config.Range.From + (_share * (Config.Range.To - Config.Range.From));

    /// <summary>In the units of <see cref="Value"/>.</summary>
    public double Hysteresis => Config.Hysteresis * Math.Abs(Config.Range.To - Config.Range.From);

    /// <summary>The reading at which it has this value.</summary>
    public double LevelFor(double value) =>
        Config.Travel.From + ((value - Config.Range.From) / (Config.Range.To - Config.Range.From) * (Config.Travel.To - Config.Travel.From));

    internal void Read(double level)
    {
        Level = level;
        var share = Math.Clamp((level - Config.Travel.From) / (Config.Travel.To - Config.Travel.From), 0, 1);

        // The ends are always reached, or a plunger at rest could read a little above zero for ever.
        if (!IsKnown || (share != _share && (share is 0 or 1 || Math.Abs(share - _share) >= Config.Deadband)))
        {
            (IsKnown, _share) = (true, share);
            Changed?.Invoke(this);
        }
    }
}
