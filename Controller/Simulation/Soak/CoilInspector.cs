using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Simulation.Soak;

/// <summary>Holds what a coil's emulated pin really did against the limits in machine.yaml.</summary>
internal sealed class CoilInspector(CoilWiring coil, bool isFlipper, ICoilPin pin)
{
    private static readonly TimeSpan HeatWindow = 10.Seconds();

    /// <summary>A board times its pulses in whole milliseconds.</summary>
    private static readonly TimeSpan PulseSlack = 1.Ms();

    /// <summary>A leased hold outlasts its last renewal.</summary>
    private static readonly TimeSpan HoldSlack = 500.Ms();

    private readonly Queue<(TimeSpan At, TimeSpan OnTime)> _history = [];
    private (TimeSpan OnTime, int Kicks, TimeSpan At) _lastIdle;

    /// <summary>Returns null, or the limit that it has passed.</summary>
    public string? Inspect(TimeSpan now)
    {
        var (onTime, kicks, since) = (pin.OnTime - _lastIdle.OnTime, pin.Kicks - _lastIdle.Kicks, now - _lastIdle.At);
        if (!pin.IsDriven)
        {
            _lastIdle = (pin.OnTime, pin.Kicks, now);
        }

        var pulses = (coil.MaxPulse + PulseSlack) * kicks;
        var maxHold = coil.MaxHold ?? (isFlipper ? 300 : 60).Seconds();
        return !coil.CanHold && onTime > pulses
                ? $"{coil.Subject} was on for {onTime.Text()} in {Spelling.Count(kicks, "pulse")}, over its max_pulse of {coil.MaxPulse.Text()}"
            : !coil.CanHold ? InspectHeat(now)
            : since > maxHold + HoldSlack ? $"{coil.Subject} was held for {since.Text()}, over its max_hold of {maxHold.Text()}"
            : onTime > pulses + (since * (coil.HoldPower + 0.05))
                ? $"{coil.Subject} was on for {onTime.Text()} of {since.Text()}, over its hold_power"
            : null;
    }

    private string? InspectHeat(TimeSpan now)
    {
        _history.Enqueue((now, pin.OnTime));
        while (now - _history.Peek().At > HeatWindow)
        {
            _history.Dequeue();
        }

        // A rule on a board is lifted only after the pulse that went over, and a flipper is allowed twice the heat.
        var onTime = pin.OnTime - _history.Peek().OnTime;
        return onTime > (HeatWindow * coil.MaxDuty * (isFlipper ? 2 : 1) * 1.1) + coil.MaxPulse
            ? $"{coil.Subject} was on for {onTime.Text()} in {HeatWindow.Text()}, over its max_duty"
            : null;
    }
}
