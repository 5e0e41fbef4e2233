namespace Backbox.Platforms.Eth32.Driver;

/// <summary>
/// Turns readings of a counter that wraps into pulses. Two readings show one wrap at most, so rollover events supply the
/// rest. An event may come before or after the first reading that shows its wrap.
/// </summary>
internal sealed class CounterTrack(int top)
{
    private int _last;
    private int _unseenWraps;

    public void Restart() => (_last, _unseenWraps) = (0, 0);

    public void NoteRollovers(int times) => _unseenWraps += times;

    /// <summary>Events that were dropped will not come, and later ones must not be taken for them.</summary>
    public void ForgetMissingEvents() => _unseenWraps = Math.Max(0, _unseenWraps);

    /// <summary>Returns the pulses since the reading before.</summary>
    public int Read(int value)
    {
        var wraps = Math.Max(_unseenWraps, value < _last ? 1 : 0);
        var pulses = (int)Math.Min(value - _last + (wraps * (top + 1L)), int.MaxValue);
        (_last, _unseenWraps) = (value, _unseenWraps - wraps);
        return pulses;
    }
}
