namespace Backbox.Controller.Engine.Loop;

/// <summary>
/// Made once and set again and again, so that waiting allocates nothing. Alarms due together ring in the order set.
/// </summary>
public sealed class Alarm
{
    private readonly Clock _clock;

    internal Alarm(Clock clock, Action ring) => (_clock, Ring) = (clock, ring);

    public bool IsSet => Slot >= 0;

    public TimeSpan Due { get; internal set; } = Time.Never;

    internal Action Ring { get; }

    internal long Order { get; set; }

    internal int Slot { get; set; } = -1;

    public void SetAfter(TimeSpan delay) => SetAt(_clock.Now + delay);

    /// <summary>Replaces any earlier setting. <see cref="Time.Never"/> cancels it.</summary>
    public void SetAt(TimeSpan due)
    {
        Cancel();
        if (due < Time.Never)
        {
            _clock.Add(this, due);
        }
    }

    public void Cancel()
    {
        if (IsSet)
        {
            _clock.Remove(this);
        }
    }
}
