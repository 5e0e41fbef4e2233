using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Counts passes of the firmware's main loop from the first step, which is when the cards are powered.</summary>
internal sealed class ChainClock(Family family)
{
    /// <summary>Later than any pass, yet safe to add to.</summary>
    public const long Never = long.MaxValue / 4;

    private long _origin;
    private bool _hasStarted;

    public long TicksPerPass { get; } = (family == Family.Stm32 ? 50 : 100).Us().Ticks;

    public int PassesPerMs { get; } = family == Family.Stm32 ? 20 : 10;

    /// <summary>The time of the latest step, from the first.</summary>
    public long Ticks { get; private set; }

    /// <summary>The last pass that began at or before the latest step.</summary>
    public long Pass { get; private set; }

    public TimeSpan Now => AtTicks(Ticks);

    public void MoveTo(TimeSpan now)
    {
        if (!_hasStarted)
        {
            (_origin, _hasStarted) = (now.Ticks, true);
        }

        Ticks = Math.Max(Ticks, now.Ticks - _origin);
        Pass = Ticks / TicksPerPass;
    }

    public TimeSpan AtTicks(long ticks) => new(_origin + ticks);

    public TimeSpan At(long pass) => AtTicks(pass * TicksPerPass);

    /// <summary>The firmware counts ticks of a millisecond clock, so a wait is up to 1 ms short.</summary>
    public long AfterMs(long pass, int milliseconds) => ((pass / PassesPerMs) + milliseconds) * PassesPerMs;
}
