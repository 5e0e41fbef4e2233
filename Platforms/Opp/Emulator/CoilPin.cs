using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Platforms.Opp.Emulator;

/// <param name="isWrittenOncePerPass">As on STM32, where a rise that is undone in the same pass never reaches the pin.</param>
internal sealed class CoilPin(ChainClock clock, bool isWrittenOncePerPass) : ICoilPin
{
    private TimeSpan _pastOnTime;
    private TimeSpan _roseAt;
    private TimeSpan _fellAt = Time.LongAgo;

    public bool IsHigh { get; private set; }

    /// <summary>The firmware is in a kick or a hold, so a low is only a gap.</summary>
    public bool IsModulated { get; set; }

    public bool IsDriven => IsHigh || IsModulated;

    public TimeSpan OnTime => IsHigh ? _pastOnTime + (clock.Now - _roseAt) : _pastOnTime;

    public long RisingEdges { get; private set; }

    public int Kicks { get; set; }

    public TimeSpan LastHigh => IsHigh ? clock.Now : _fellAt;

    public void Write(bool isHigh, TimeSpan at)
    {
        if (isHigh == IsHigh)
        {
            return;
        }

        IsHigh = isHigh;
        if (isHigh)
        {
            _roseAt = at;
            RisingEdges++;
        }
        else if (isWrittenOncePerPass && at == _roseAt)
        {
            RisingEdges--;
        }
        else
        {
            _pastOnTime += at - _roseAt;
            _fellAt = at;
        }
    }
}
