using System.Diagnostics;
using System.Net;

namespace Backbox.Controller.Web.Api;

/// <summary>A bucket of requests that fills again at a steady rate, with no timer.</summary>
internal sealed class RateLimit
{
    public const int PerSecond = 100;
    public const int AtOnce = 200;

    public static readonly Reply Refusal = Reply.Refuse(
        HttpStatusCode.TooManyRequests,
        $"that is more than {PerSecond} requests a second"
    );

    private readonly Lock _lock = new();
    private long _filledAt = Stopwatch.GetTimestamp();
    private double _left = AtOnce;

    public bool TryTake()
    {
        lock (_lock)
        {
            var now = Stopwatch.GetTimestamp();
            (_left, _filledAt) = (
                Math.Min(AtOnce, _left + (Stopwatch.GetElapsedTime(_filledAt, now).TotalSeconds * PerSecond)),
                now
            );
            var hasRoom = _left >= 1;
            _left -= hasRoom ? 1 : 0;
            return hasRoom;
        }
    }
}
