using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Safety;

/// <summary>Watches the switch of a rule that runs on a board, and lifts the rule before its coil can overheat.</summary>
internal sealed class RuleLimiter
{
    /// <summary>Flipper coils are wound for it, and a player rattling the button must not lose the ball to a limit.</summary>
    private const double FlipperHeatAllowance = 2;

    private static readonly TimeSpan DefaultMaxHold = 300.Seconds();

    private readonly RuleConfig _config;
    private readonly Switch _switch;
    private readonly CoilLimiter[] _coils;
    private readonly ICoilDriver _driver;
    private readonly SafetyGate _gate;
    private readonly HitCounter _hits;
    private readonly Alarm _restored;
    private readonly Alarm _heldTooLong;
    private readonly TimeSpan _maxHold;
    private TimeSpan _busyUntil;
    private bool _awaitsRelease;

    public RuleLimiter(RuleConfig config, Switch trigger, CoilLimiter[] coils, ICoilDriver driver, SafetyGate gate)
    {
        (_config, _switch, _coils, _driver, _gate) = (config, trigger, coils, driver, gate);
        _hits = new HitCounter(config.MaxHits, config.HitWindow);
        _maxHold = config.Wiring is FlipperWiring ? coils.Min(coil => coil.Wiring.MaxHold) ?? DefaultMaxHold : Time.Never;
        _restored = gate.Clock.CreateAlarm(Restore);
        _heldTooLong = gate.Clock.CreateAlarm(DropUntilReleased);
        trigger.ContactChanged += _ => FollowSwitch();
        Array.ForEach(coils, coil => coil.Rule = this);
    }

    public string Subject => _config.Wiring.Subject;

    public bool IsWanted { get; private set; }

    public bool IsArmed { get; private set; }

    public void Want(bool enabled)
    {
        IsWanted = enabled;
        if (enabled)
        {
            Array.ForEach(_coils, coil => coil.Release());
        }

        Apply();
    }

    public void Apply()
    {
        var armed = IsWanted && _gate.IsOpen && !_restored.IsSet && !_awaitsRelease;
        if (armed != IsArmed)
        {
            IsArmed = armed;
            _driver.SetArmed(_config.Wiring.Index, armed);
            TimeHold();
        }
    }

    /// <summary>
    /// The time runs for as long as the button is down, armed or not: the board may not have seen a quick disarm, nor the
    /// host a quick bounce.
    /// </summary>
    private void TimeHold()
    {
        if (!_switch.IsContactActive)
        {
            _heldTooLong.Cancel();
        }
        else if (IsArmed && !_heldTooLong.IsSet)
        {
            _heldTooLong.SetAfter(_maxHold);
        }
    }

    private void FollowSwitch()
    {
        TimeHold();
        if (!_switch.IsContactActive)
        {
            _awaitsRelease = false;
            Apply();
        }
        else if (IsArmed && _hits.AddIsTooMany(_gate.Clock.Now))
        {
            Lift($"closed more than {_config.MaxHits} times in {_config.HitWindow.Text()}");
        }
        else if (IsArmed && IsTooHotAfterHit())
        {
            Lift("closed so often that the coil is getting hot");
        }
    }

    private bool IsTooHotAfterHit()
    {
        var (now, coil) = (_gate.Clock.Now, _coils[0]);
        var pulse = coil.Wiring.Pulse;
        if (_config.Wiring is not AutofireWiring autofire)
        {
            // A release cancels a flipper's pulse, so a new one adds only what reaches past the last.
            var added = Time.Min(pulse, now + pulse - _busyUntil);
            _busyUntil = now + pulse;
            _gate.NoteFired(coil.Wiring, pulse);
            return coil.NoteHeat(added) > FlipperHeatAllowance;
        }

        // The board loses a closure that comes during the pulse or its rest. Its clock is coarse, so count the near ones.
        if (now < _busyUntil - pulse)
        {
            return false;
        }

        _busyUntil = now + autofire.Delay + pulse + Time.Max(pulse, autofire.Rest);
        coil.RestsUntil = now + autofire.Delay + pulse + autofire.Rest;
        _gate.NoteFired(coil.Wiring, pulse);
        return coil.NoteHeat(pulse) > 1;
    }

    private void Lift(string why)
    {
        _hits.Clear();
        _restored.SetAfter(_config.LiftTime);
        Apply();
        _gate.Log.Warning($"{Subject} is off for {_config.LiftTime.Text()}: {_switch} {why}. Check its gap and its wiring.");
    }

    private void Restore()
    {
        Apply();
        if (IsArmed)
        {
            _gate.Log.Info($"{Subject} is on again");
        }
    }

    private void DropUntilReleased()
    {
        _awaitsRelease = true;
        Apply();
        _gate.Log.Warning(
            $"{Subject} is off until its button opens: {_switch} has been closed for {_maxHold.Text()}. Is it stuck?"
        );
    }
}
