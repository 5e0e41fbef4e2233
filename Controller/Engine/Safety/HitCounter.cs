namespace Backbox.Controller.Engine.Safety;

/// <summary>Tells when more than <paramref name="most"/> hits fall within <paramref name="window"/>.</summary>
internal sealed class HitCounter(int most, TimeSpan window)
{
    private readonly TimeSpan[] _times = [.. Enumerable.Repeat(Time.LongAgo, most)];
    private int _oldest;

    public bool AddIsTooMany(TimeSpan now)
    {
        var isTooMany = now - _times[_oldest] < window;
        _times[_oldest] = now;
        _oldest = (_oldest + 1) % most;
        return isTooMany;
    }

    public void Clear() => Array.Fill(_times, Time.LongAgo);
}
