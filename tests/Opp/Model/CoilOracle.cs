using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Tests.Opp.Model;

/// <summary>
/// Knows nothing of the driver. It is told what a coil has been allowed, reads the coil's pin, and objects to any drive
/// beyond that: too long, too hard, too late or unasked.
/// </summary>
internal sealed class CoilOracle(CoilWiring coil, ICoilPin pin)
{
    /// <summary>A hold comes in bursts of up to 17 ms, so the pin runs this far ahead of its average.</summary>
    private const double RippleMs = 5;

    /// <summary>The single loop passes with which leases end and old firmware is released.</summary>
    private const double BlipPower = 0.01;

    /// <summary>A pulse may wait for the one before it and for its rule to be unmapped. Later than this, it is stale.</summary>
    private static readonly TimeSpan PulseValidity = 250.Ms();

    private readonly Queue<(TimeSpan Expiry, double Ms)> _pulses = new();
    private double _spentOfFirstPulse;
    private double _excessMs;
    private TimeSpan _onTime;
    private TimeSpan _lookedAt;

    public CoilWiring Coil => coil;

    public ICoilPin Pin => pin;

    public void AllowPulse(TimeSpan length, TimeSpan now) =>
        _pulses.Enqueue((now + PulseValidity, (Time.Min(length, coil.MaxPulse).TotalMilliseconds * coil.PulsePower) + 0.5));

    /// <summary>Returns the objection, if there is one.</summary>
    public string? Look(TimeSpan now, bool mayBeHeld, bool isExcused)
    {
        var (drivenMs, passedMs) = ((pin.OnTime - _onTime).TotalMilliseconds, (now - _lookedAt).TotalMilliseconds);
        (_onTime, _lookedAt) = (pin.OnTime, now);
        _excessMs = isExcused
            ? 0
            : Math.Max(0, _excessMs + drivenMs - (passedMs * (BlipPower + (mayBeHeld ? coil.HoldPower : 0))));
        while (_pulses.TryPeek(out var pulse) && (_excessMs > 0 || pulse.Expiry < now))
        {
            var paid = pulse.Expiry < now ? 0 : Math.Min(_excessMs, pulse.Ms - _spentOfFirstPulse);
            (_excessMs, _spentOfFirstPulse) = (_excessMs - paid, _spentOfFirstPulse + paid);
            if (_excessMs > 0 || pulse.Expiry < now)
            {
                _pulses.Dequeue();
                _spentOfFirstPulse = 0;
            }
        }

        return _excessMs > (coil.CanHold ? RippleMs : 1.5)
            ? $"{coil.Subject} has had {_excessMs:0.0} ms of drive that nothing allowed"
            : null;
    }
}
