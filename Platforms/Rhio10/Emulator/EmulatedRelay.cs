using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Emulator;

/// <summary>One relay, and the stored condition and delays that stand between a command and its contact.</summary>
internal sealed class EmulatedRelay
{
    private static readonly TimeSpan SwitchingTime = 10.Ms();

    private bool _isRunning;
    private TimeSpan _since = Time.LongAgo;
    private TimeSpan _movesAt = Time.Never;

    public bool IsCommanded { get; set; }

    public (string Text, Condition Parsed)? Condition { get; set; }

    public Timing Timing { get; set; }

    public RelayState State { get; private set; }

    public bool IsEnergised { get; private set; }

    public bool IsClosed { get; private set; }

    public void LosePower() =>
        (_isRunning, _since, _movesAt, IsEnergised, IsClosed) = (false, Time.LongAgo, Time.Never, false, false);

    /// <summary>Returns when it next changes by itself.</summary>
    public TimeSpan Advance(TimeSpan now, ulong inputs, ulong relays)
    {
        if (now >= _movesAt)
        {
            (IsClosed, _movesAt) = (IsEnergised, Time.Never);
        }

        var isRunning = IsCommanded && Condition?.Parsed.Holds(inputs, relays) != false;
        (_since, _isRunning) = (isRunning == _isRunning ? _since : now, isRunning);
        var (on, off) = (Timing.Unit * Timing.On, Timing.Unit * Timing.Off);
        var phase = Timing is ( > 0, > 0) ? new TimeSpan((now - _since).Ticks % (on + off).Ticks) : default;
        (State, var isEnergised, var next) = (isRunning, Timing) switch
        {
            (true, ( > 0, > 0)) => (RelayState.Pulsing, phase < on, now - phase + (phase < on ? on : on + off)),
            (true, _) when now < _since + on => (RelayState.WaitingToTurnOn, false, _since + on),
            (true, _) => (RelayState.On, true, Time.Never),
            (false, _) when IsCommanded => (RelayState.WaitingForCondition, false, Time.Never),
            (false, (0, > 0)) when IsEnergised && now < _since + off => (RelayState.WaitingToTurnOff, true, _since + off),
            _ => (RelayState.Off, false, Time.Never),
        };
        if (isEnergised != IsEnergised)
        {
            (IsEnergised, _movesAt) = (isEnergised, now + SwitchingTime);
        }

        return Time.Min(next, _movesAt);
    }
}
