using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>Drop targets that rise together. What their own coils do to their switches is hidden from the rules.</summary>
public sealed class DropBank : Device
{
    private const int MostAttempts = 3;

    /// <summary>Long enough for a freed ball to roll over the targets.</summary>
    private static readonly TimeSpan SwingTime = 1.Seconds();

    private readonly DropBankConfig _config;
    private readonly PlayParts _parts;
    private readonly QueuedPulse[] _resets;
    private readonly QueuedPulse? _knockdown;
    private readonly Alarm _resetDue;
    private readonly Alarm _checkDue;
    private readonly Alarm _swingBack;
    private bool _wasKeptDown;
    private int _attemptsLeft;

    internal DropBank(int index, DropBankConfig config, PlayParts parts)
        : base("drop_bank", index, config.Name, config.Label)
    {
        (_config, _parts) = (config, parts);
        Targets = [.. config.Switches.Select(parts.Switch)];
        _resetDue = parts.Clock.CreateAlarm(Reset);
        _swingBack = parts.Clock.CreateAlarm(SwingBack);
        _checkDue = parts.Clock.CreateAlarm(CheckRaised);
        _resets = [.. config.Coils.Select(coil => new QueuedPulse(parts.Coil(coil)) { Shakes = Targets, Fired = CheckSoon })];
        _knockdown = config.KnockdownCoil is { } knockdown ? new QueuedPulse(parts.Coil(knockdown)) { Shakes = Targets } : null;
        foreach (var target in Targets)
        {
            target.MayRest = true;
            parts.OnHit(target.Config.Wiring, () => Fall(target));
        }
    }

    public IReadOnlyList<Switch> Targets { get; }

    public int DownCount => Targets.Count(target => target.IsActive);

    public bool IsDown => DownCount == Targets.Count;

    /// <summary>Raises the targets, if any is down, and tries again if one stays down.</summary>
    public void Reset()
    {
        _resetDue.Cancel();
        _wasKeptDown = false;
        if (DownCount > 0 && _resets.Length > 0 && _attemptsLeft == 0)
        {
            _attemptsLeft = MostAttempts;
            Raise();
        }
    }

    /// <summary>Drops the targets, for no score. Returns false if the bank has no coil for it.</summary>
    public bool KnockDown()
    {
        if (_knockdown is not null)
        {
            CancelReset();
            _parts.Pulses.Add(_knockdown);
        }

        return _knockdown is not null;
    }

    internal void CancelReset()
    {
        _attemptsLeft = 0;
        _resetDue.Cancel();
        _swingBack.Cancel();
    }

    internal void StartBall()
    {
        if (_config.ResetsEachBall)
        {
            Reset();
        }
    }

    /// <summary>
    /// Raising targets that the player has knocked down would undo their work, so that waits for a later round. So does
    /// dropping them, for a ball that is caught behind. A bank that can go both ways is put back, even if the search has ended.
    /// </summary>
    internal void Shake(int round)
    {
        if (round > 1 && _knockdown is not null && _resets.Length > 0)
        {
            _wasKeptDown = IsDown && !_resetDue.IsSet && _attemptsLeft == 0;
            Array.ForEach(_wasKeptDown ? _resets : [_knockdown], _parts.Pulses.Add);
            _swingBack.SetAfter(SwingTime);
        }
        else if (DownCount == 0 || round > 1)
        {
            Array.ForEach(_resets, _parts.Pulses.Add);
        }
    }

    /// <summary>A fault empties the queue, so a reset that was under way is looked at afresh.</summary>
    internal void Resume() => CheckSoon();

    private void SwingBack()
    {
        if (_wasKeptDown)
        {
            KnockDown();
        }
        else
        {
            Reset();
        }
    }

    private void Fall(Switch target)
    {
        // A target bounces as it lands.
        target.IgnoreFor(PulseSpacer.ShakeTime);
        _parts.Events.Post("drop_target_down", this, target);
        if (IsDown)
        {
            _parts.Events.Post("drop_bank_down", this);
            _resetDue.SetAfter(_parts.IsBench ? Time.Never : _config.ResetAfter);
        }
    }

    private void Raise()
    {
        Array.ForEach(_resets, _parts.Pulses.Add);
        _checkDue.SetAfter(5.Seconds());
    }

    private void CheckSoon() => _checkDue.SetAfter(PulseSpacer.ShakeTime);

    private void CheckRaised()
    {
        if (_attemptsLeft == 0)
        {
            return;
        }

        if (DownCount == 0)
        {
            _attemptsLeft = 0;
            _parts.Events.Post("drop_bank_reset", this);
        }
        else if (--_attemptsLeft > 0)
        {
            Raise();
        }
        else
        {
            _parts.Log.Warning(
                $"{this} did not rise in {MostAttempts} attempts: {Targets.First(target => target.IsActive)} is still active"
            );
            _parts.Events.Post("drop_bank_stuck", this);
        }
    }
}
