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

    public double Value => Config.Range.At(_share);

    /// <summary>In the units of <see cref="Value"/>.</summary>
    public double Hysteresis => Config.Hysteresis * Math.Abs(Config.Range.To - Config.Range.From);

    internal void Read(double level)
    {
        Level = level;
        var share = Math.Clamp(Config.Travel.ShareOf(level), 0, 1);

        // The ends are always reached, or a plunger at rest could read a little above zero for ever.
        if (!IsKnown || (share != _share && (share is 0 or 1 || Math.Abs(share - _share) >= Config.Deadband)))
        {
            (IsKnown, _share) = (true, share);
            Changed?.Invoke(this);
        }
    }
}
