namespace Backbox.Controller.Hardware;

/// <summary>A moment is a <see cref="TimeSpan"/> since the machine started, real or virtual.</summary>
public static class Time
{
    /// <summary>Later than any deadline, yet safe to add to.</summary>
    public static readonly TimeSpan Never = TimeSpan.FromDays(1_000_000);

    /// <summary>Earlier than any event, yet safe to subtract from.</summary>
    public static readonly TimeSpan LongAgo = -Never;

    public static TimeSpan Us(this int microseconds) => new(microseconds * TimeSpan.TicksPerMicrosecond);

    public static TimeSpan Ms(this int milliseconds) => new(milliseconds * TimeSpan.TicksPerMillisecond);

    public static TimeSpan Ms(this double milliseconds) => new((long)Math.Round(milliseconds * TimeSpan.TicksPerMillisecond));

    public static TimeSpan Seconds(this int seconds) => new(seconds * TimeSpan.TicksPerSecond);

    public static TimeSpan Min(TimeSpan a, TimeSpan b) => a < b ? a : b;

    public static TimeSpan Max(TimeSpan a, TimeSpan b) => a > b ? a : b;

    /// <summary>A length of time as users write it: <c>30ms</c>, <c>2.5s</c>, <c>5min</c>.</summary>
    public static string Text(this TimeSpan time) =>
        time.TotalMilliseconds switch
        {
            _ when time >= Never => "forever",
            >= 120_000 and var ms when ms % 60_000 == 0 => $"{time.TotalMinutes}min",
            >= 1000 => $"{time.TotalSeconds:0.###}s",
            var ms => $"{ms:0.###}ms",
        };
}
