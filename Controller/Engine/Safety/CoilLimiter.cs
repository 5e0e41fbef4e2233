using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Safety;

/// <summary>Holds one coil to its pulse length, rest, heat budget and longest hold, whoever asks.</summary>
internal sealed class CoilLimiter
{
    private static readonly TimeSpan DefaultMaxHold = 60.Seconds();

    /// <summary>A shorter break cools nothing, so the holds on either side of it count as one.</summary>
    private static readonly TimeSpan LeastBreak = 1.Seconds();

    private readonly ICoilDriver _driver;
    private readonly SafetyGate _gate;
    private readonly HeatBudget _heat = new();
    private readonly Alarm _heldTooLong;
    private TimeSpan _holdLeft;
    private TimeSpan _holdBeganAt;
    private TimeSpan _holdEndedAt = Time.LongAgo;
    private bool _isHolding;
    private bool _wasCutOff;

    public CoilLimiter(CoilWiring wiring, ICoilDriver driver, SafetyGate gate)
    {
        (Wiring, _driver, _gate) = (wiring, driver, gate);
        _heldTooLong = gate.Clock.CreateAlarm(CutOff);
    }

    public CoilWiring Wiring { get; }

    /// <summary>The flipper or autofire that it belongs to.</summary>
    public RuleLimiter? Rule { get; set; }

    public bool IsHoldWanted { get; private set; }

    public TimeSpan RestsUntil { get; set; } = Time.LongAgo;

    public double Heat => Math.Min(1, _heat.Used(Now) / Budget);

    private TimeSpan Budget => HeatBudget.Window * Wiring.MaxDuty;

    private TimeSpan MaxHold => Wiring.MaxHold ?? DefaultMaxHold;

    private TimeSpan Now => _gate.Clock.Now;

    public string? Pulse(TimeSpan length)
    {
        var refusal =
            length > Wiring.MaxPulse ? $"{length.Text()} is over its max_pulse of {Wiring.MaxPulse.Text()}"
            : length < 1.Ms() ? "a pulse lasts at least 1ms"
            : IsHoldWanted ? "it is being held; release it first"
            : !_gate.IsOpen ? "a board is not ready"
            : WhyNotNow(length) ?? _driver.Pulse(Wiring.Index, length);
        if (refusal is not null)
        {
            return $"{Wiring.Subject} was not pulsed: {refusal}";
        }

        NotePulse(length);
        return null;
    }

    public string? Hold()
    {
        var refusal =
            IsHoldWanted ? null
            : !Wiring.CanHold ? "it has no hold_power in machine.yaml"
            : Rule is { IsWanted: true } ? $"it belongs to {Rule.Subject}, which is enabled"
            : _wasCutOff ? $"it was cut off at its max_hold of {MaxHold.Text()}, and has not been released since"
            : Start();
        IsHoldWanted = refusal is null;
        return refusal is null ? null : $"{Wiring.Subject} was not held: {refusal}";
    }

    public void Release()
    {
        (IsHoldWanted, _wasCutOff) = (false, false);
        End();
    }

    /// <summary>Ends a hold while the gate is shut, and takes it up again when it opens.</summary>
    public void FollowGate()
    {
        if (!_gate.IsOpen)
        {
            _driver.DropPulses();
            End();
        }
        else if (IsHoldWanted && !_isHolding && Start() is { } refusal)
        {
            IsHoldWanted = false;
            _gate.Log.WriteOnce(Severity.Warning, $"{Wiring.Subject} was not held again: {refusal}");
        }
    }

    /// <summary>Counts what a rule on the board has fired. Returns the multiple of the heat budget that is used up.</summary>
    public double NoteHeat(TimeSpan onTime)
    {
        _heat.Add(Now, onTime);
        return _heat.Used(Now) / Budget;
    }

    private string? WhyNotNow(TimeSpan length) =>
        Now < RestsUntil ? "it is still firing or resting from its last pulse"
        : _heat.Used(Now) + length > Budget
            ? $"it is too hot, having been on for {Values.Percent(Wiring.MaxDuty)} of the last {HeatBudget.Window.Text()}"
        : null;

    private void NotePulse(TimeSpan length)
    {
        RestsUntil = Now + length + (Wiring.Rest ?? TimeSpan.Zero);
        NoteHeat(length);
        _gate.NoteFired(Wiring, length);
    }

    /// <summary>A hold begins with a pulse, so holding and releasing in a loop meets the same limits as pulsing.</summary>
    private string? Start()
    {
        if (!_gate.IsOpen)
        {
            return null;
        }

        _holdLeft = Now - _holdEndedAt >= Time.Min(LeastBreak, MaxHold) ? MaxHold : _holdLeft;
        var refusal =
            _holdLeft <= TimeSpan.Zero ? $"it has just been held for its max_hold of {MaxHold.Text()}" : WhyNotNow(Wiring.Pulse);
        if (refusal is null)
        {
            (_isHolding, _holdBeganAt) = (true, Now);
            _driver.SetHeld(Wiring.Index, true);
            _heldTooLong.SetAfter(_holdLeft);
            NotePulse(Wiring.Pulse);
        }

        return refusal;
    }

    private void End()
    {
        if (_isHolding)
        {
            (_isHolding, _holdLeft, _holdEndedAt) = (false, _holdLeft - (Now - _holdBeganAt), Now);
            _heldTooLong.Cancel();
            _driver.SetHeld(Wiring.Index, false);
        }
    }

    private void CutOff()
    {
        Release();
        _wasCutOff = true;
        _gate.Log.Warning($"{Wiring.Subject} was still held after its max_hold of {MaxHold.Text()}, so it was released");
    }
}
