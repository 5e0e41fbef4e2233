using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>
/// The only writer of one solenoid's commands during play. It keeps to one law: a config goes either to a coil that is
/// known to be idle, or in one packet with the kick that follows it. Rules are armed and disarmed by mapping alone.
/// </summary>
/// <param name="input">The switch of its rule, in the wire's numbering.</param>
internal sealed class Solenoid(int card, int number, CoilRecipe recipe, int? input, FrameWriter writer, Delivery delivery)
{
    private static readonly SolenoidConfig Lease = SolenoidConfig.Pulse(250);
    private static readonly TimeSpan RenewalPeriod = 100.Ms();

    /// <summary>A card ends a kick on a millisecond tick, in its next pass.</summary>
    private static readonly TimeSpan Margin = 2.Ms();

    /// <summary>A pulse that a troubled line has kept waiting for longer would be a surprise, so it is dropped.</summary>
    private static readonly TimeSpan Freshness = 50.Ms();

    /// <summary>
    /// Noise may have garbled a rule's config, so it gets a fresh one once the line has been quiet for this long.
    /// </summary>
    private static readonly TimeSpan CalmBeforeRefresh = 200.Ms();

    /// <summary>A hit that comes in the few rounds of a refresh is lost, so they are kept rare.</summary>
    private static readonly TimeSpan RefreshSpacing = 2.Seconds();

    private Job _job = Job.None;
    private int _writesLeft;
    private Receipt? _receipt;
    private TimeSpan _runOn;
    private TimeSpan _due;
    private TimeSpan _cardRestsUntil;
    private SolenoidConfig? _confirmedConfig;
    private bool _isMapped;
    private long? _errorsWhenFreed;
    private long? _errorsWhenHeld;
    private TimeSpan _configuredAt;
    private TimeSpan _refreshedAt = Time.LongAgo;
    private int _pulseMs;
    private TimeSpan _pulseAskedAt;

    private enum Job
    {
        None,
        Restore,
        Clear,
        Map,

        /// <summary>
        /// Comes before a blip that no lease called for, which must not turn into a pulse if its own config is lost.
        /// </summary>
        Disable,

        // From here on the coil may be driven.
        Pulse,
        Unmap,
        Hold,
        EndHold,
        Lease,

        /// <summary>A kick of no length: the way to end a lease, and to free a frozen output.</summary>
        Blip,
    }

    public bool IsHoldWanted { get; set; }

    public bool IsArmWanted { get; set; }

    /// <summary>Nothing is under way and nothing is wanted, so <see cref="Advance"/> would do nothing.</summary>
    public bool IsAtRest => _job == Job.None && NextJob == Job.None;

    /// <summary>Neither the host nor a switch can be driving the coil.</summary>
    public bool IsOff => _job < Job.Pulse && !_isMapped;

    /// <summary>The latest moment at which a kick that has been sent can still be running.</summary>
    public TimeSpan KickEndsBy { get; private set; }

    public TimeSpan NextDue =>
        _job == Job.Lease || (_job >= Job.Pulse && _job != Job.Hold && _receipt is null) ? _due : Time.Never;

    private ushort Bit => (ushort)(1 << number);

    /// <summary>
    /// After an error, or an all-off whose errors went unseen, there is no knowing what a config landed on (H3).
    /// </summary>
    private bool MayBeFrozen => recipe.Firmware.ConfigSticksUntilKick && _errorsWhenFreed != delivery.Errors;

    private Job NextJob =>
        _isMapped ? (_pulseMs > 0 || IsHoldWanted || !IsArmWanted || _confirmedConfig is null ? Job.Unmap : Job.None)
        : _pulseMs > 0 ? Job.Pulse
        : IsHoldWanted ? (recipe.IsLeased ? Job.Lease : Job.Hold)
        : MayBeFrozen && _errorsWhenFreed is null ? Job.Disable
        : _confirmedConfig != recipe.Resting ? Job.Restore
        : IsArmWanted && input is not null ? Job.Map
        : Job.None;

    public bool TryPulse(TimeSpan length, TimeSpan now)
    {
        if (_pulseMs > 0)
        {
            return false;
        }

        (_pulseMs, _pulseAskedAt) = ((int)length.TotalMilliseconds, now);
        return true;
    }

    public void DropPulse() => _pulseMs = 0;

    /// <summary>Writes at most one group of frames.</summary>
    public void Advance(TimeSpan now)
    {
        if (delivery.IsInDoubt && now - _pulseAskedAt > Freshness)
        {
            delivery.UnsurePulses += _pulseMs > 0 ? 1 : 0;
            DropPulse();
        }

        var next = NextJob;
        var fires = next is Job.Pulse or Job.Hold or Job.Lease;
        if (_job is Job.Hold or Job.Lease)
        {
            KeepHolding(now);
        }
        else if (_job < Job.Pulse && (fires ? !delivery.IsInDoubt : next == Job.Unmap))
        {
            Begin(next, now);
        }
        else if (_job != Job.None)
        {
            Continue(now);
        }
        else if (next != Job.None && !fires)
        {
            Begin(next, now);
        }
    }

    /// <summary>Says again what the card should know already, in case a damaged frame told it otherwise.</summary>
    public void Restate(TimeSpan now, bool isSwitchClosed)
    {
        if (!IsAtRest)
        {
            return;
        }

        if (_isMapped && !isSwitchClosed && IsRefreshDue(now))
        {
            // A mapped coil's config is never touched, so it is unmapped first. A flipper whose button is open is idle.
            (_confirmedConfig, _refreshedAt) = (null, now);
            Begin(Job.Unmap, now);
            _runOn = recipe.IsFlipper ? TimeSpan.Zero : _runOn;
            return;
        }

        writer.ClearKicks(card, Bit);
        if (_isMapped)
        {
            writer.MapInput(card, input!.Value, number);
            return;
        }

        WriteUnmap();
        if (MayBeFrozen)
        {
            Begin(Job.Disable, now);
        }
        else if (!recipe.Firmware.ConfigSticksUntilKick)
        {
            WriteConfig(recipe.Resting, recipe.PulsePower);
        }
    }

    private bool IsRefreshDue(TimeSpan now) =>
        delivery.LastNoiseAt >= _configuredAt
        && now - delivery.LastErrorAt >= CalmBeforeRefresh
        && now - _refreshedAt >= RefreshSpacing;

    private void Begin(Job job, TimeSpan now)
    {
        (_job, _receipt) = (job, null);
        _writesLeft =
            job is Job.Pulse or Job.Clear ? 1
            : delivery.IsNoisy(now) ? 3
            : 2;
        _runOn = job switch
        {
            Job.Pulse => _pulseMs.Ms(),
            Job.Unmap => recipe.RuleRunOn,
            Job.EndHold => Time.Max(TimeSpan.Zero, KickEndsBy - now),

            // Had the last config been lost, the kick would be running under an earlier one, and H3 forgives no config on it.
            Job.Clear when recipe.Firmware.ConfigSticksUntilKick && _confirmedConfig is null => recipe.MaxPulse
                + recipe.RuleRunOn,
            _ => TimeSpan.Zero,
        };
        _isMapped = job == Job.Map || (_isMapped && job != Job.Unmap);
        Write(now);
    }

    /// <summary>Whatever can be repeated is sent until it has gone down an undisturbed line more than once.</summary>
    private void Continue(TimeSpan now)
    {
        if (_receipt is { } receipt)
        {
            if (!delivery.HasArrived(receipt))
            {
                return;
            }

            delivery.UnsurePulses += _job == Job.Pulse && !delivery.WasClean(receipt) ? 1 : 0;
            _writesLeft -= delivery.WasClean(receipt) || _job == Job.Pulse ? 1 : 0;
            (_receipt, _due) = (null, now + (_job >= Job.Pulse ? _runOn + Margin : _runOn));
        }

        if (_writesLeft > 0)
        {
            Write(now);
        }
        else if (now >= _due)
        {
            Finish(now);
        }
    }

    private void Finish(TimeSpan now)
    {
        _cardRestsUntil =
            _job >= Job.Pulse ? now + (_runOn * (_job == Job.Pulse ? 1 : SolenoidConfig.MaxRestFactor)) : _cardRestsUntil;
        if (_job == Job.Restore)
        {
            (_confirmedConfig, _configuredAt) = (recipe.Resting, now);
        }

        if (_job >= Job.Pulse)
        {
            // A kick that found the coil busy stays pending, and would fire late or keep a hold alive (H10).
            Begin(_job != Job.Blip && MayBeFrozen ? Job.Disable : Job.Clear, now);
        }
        else if (_job == Job.Disable)
        {
            _errorsWhenFreed = delivery.Errors;
            Begin(Job.Blip, now);
        }
        else
        {
            _job = Job.None;
        }
    }

    private void KeepHolding(TimeSpan now)
    {
        if (!IsHoldWanted)
        {
            Begin(_job == Job.Lease ? Job.Blip : Job.EndHold, now);
        }
        else if (_job == Job.Lease && now >= _due)
        {
            // Only a config ends the kick that is running, so it must go even if the card has it already.
            _confirmedConfig = null;
            WriteKick(Lease, recipe.LeasePower, now);
            _due = now + RenewalPeriod;
        }
        else if (recipe.Firmware.Family == Family.Psoc && now >= _due && _errorsWhenHeld != delivery.Errors)
        {
            // A serial line can lose the card's own hold unseen, so it is said once more, and again after each error. If it is in
            // force, its kick bit restarts it the moment that the config lands. With no length, it gets no second pulse.
            WriteKick(recipe.OwnHold with { KickMs = 0 }, recipe.PulsePower, now);
            (_errorsWhenHeld, _due) = (delivery.Errors, now + RenewalPeriod);
        }
    }

    private void Write(TimeSpan now)
    {
        _receipt = delivery.TakeReceipt();
        switch (_job)
        {
            case Job.Pulse:
                WriteKick(SolenoidConfig.Pulse(_pulseMs), recipe.PulsePower, now);
                DropPulse();
                break;
            case Job.Lease:
                // The first renewal comes just before the opening pulse ends, which leaves no gap.
                WriteKick(SolenoidConfig.Pulse(recipe.PulseMs), recipe.PulsePower, now);
                _due = now + (recipe.PulseMs - 1).Ms();
                break;
            case Job.Hold:
                WriteKick(recipe.OwnHold, recipe.PulsePower, now);
                (_errorsWhenHeld, _due) = (null, KickEndsBy + RenewalPeriod);
                break;
            case Job.Blip:
                WriteKick(SolenoidConfig.Disabled, recipe.LeasePower, now);
                break;
            case Job.Restore or Job.Disable:
                _confirmedConfig = null;
                writer.ClearKicks(card, Bit);
                WriteConfig(_job == Job.Restore ? recipe.Resting : SolenoidConfig.Disabled, recipe.PulsePower);
                break;
            case Job.Map:
                writer.MapInput(card, input!.Value, number);
                break;
            default:
                WriteUnmap();
                writer.ClearKicks(card, Bit);
                break;
        }
    }

    /// <summary>
    /// On a serial line a config costs 0.6 ms before the kick, so it is left out when the card has it and is not resting.
    /// </summary>
    private void WriteKick(SolenoidConfig config, int power, TimeSpan now)
    {
        if (recipe.Firmware.Family == Family.Stm32 || config != _confirmedConfig || now < _cardRestsUntil)
        {
            WriteConfig(config, power);
            _confirmedConfig = config == _confirmedConfig ? config : null;
        }

        writer.Kick(card, number);
        KickEndsBy = now + TimeSpan.FromMilliseconds(config.KickMs) + Margin;
    }

    /// <summary>The power outlives whatever it was set for, so it goes with every config.</summary>
    private void WriteConfig(SolenoidConfig config, int power)
    {
        if (recipe.Firmware.HasKickPower)
        {
            writer.SetKickPower(card, number, power);
        }

        writer.ConfigureSolenoid(card, number, config);
    }

    private void WriteUnmap()
    {
        if (input is { } mapped)
        {
            writer.UnmapInput(card, mapped, number);
        }
    }
}
