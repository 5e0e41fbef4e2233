using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Safety;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Devices;

/// <summary>
/// A coil, behind its limits. A request returns null, or the reason why it was refused, for the caller to log with its own
/// place. A refusal changes nothing.
/// </summary>
public sealed class Coil : Device
{
    internal Coil(CoilConfig config, CoilLimiter limiter)
        : base("coil", config.Wiring.Index, config.Wiring.Name, config.Label) => (Wiring, Limiter) = (config.Wiring, limiter);

    public CoilWiring Wiring { get; }

    /// <summary>A hold is wanted. It is on whenever the boards are ready.</summary>
    public bool IsHeld => Limiter.IsHoldWanted;

    /// <summary>The share of its heat budget that is used up, from 0 to 1.</summary>
    public double Heat => Limiter.Heat;

    /// <summary>The earliest moment at which the next pulse is allowed.</summary>
    internal TimeSpan RestsUntil => Limiter.RestsUntil;

    internal CoilLimiter Limiter { get; }

    public string? Pulse() => Limiter.Pulse(Wiring.Pulse);

    public string? Pulse(TimeSpan length) => Limiter.Pulse(length);

    public string? Hold() => Limiter.Hold();

    public void Release() => Limiter.Release();
}
