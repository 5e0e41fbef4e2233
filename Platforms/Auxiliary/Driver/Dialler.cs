using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>Keeps trying one way to reach a box, at growing intervals.</summary>
internal sealed class Dialler(Endpoint endpoint, IConnector connector) : IDisposable
{
    private static readonly TimeSpan ShortestPause = 100.Ms();
    private static readonly TimeSpan LongestPause = 2.Seconds();

    private CancellationTokenSource? _cancel;
    private Task<Connection>? _attempt;
    private TimeSpan _pause = ShortestPause;
    private TimeSpan _nextAttempt = Time.LongAgo;

    public Endpoint Endpoint => endpoint;

    /// <summary>An attempt that is under way wakes the loop by itself when it ends.</summary>
    public TimeSpan NextDue => _attempt is null ? _nextAttempt : Time.Never;

    public bool HasGivenUp => NextDue == Time.Never && _attempt is null;

    /// <summary>
    /// Returns the outcome of an attempt that has just ended. After a link, it rests until <see cref="Retry"/>.
    /// </summary>
    public Connection? Step(TimeSpan now)
    {
        if (_attempt is null && now >= _nextAttempt)
        {
            _cancel = new CancellationTokenSource();
            _attempt = connector.Open(endpoint, _cancel.Token);
        }

        if (_attempt is not { IsCompleted: true, Result: var outcome })
        {
            return null;
        }

        _cancel!.Dispose();
        (_attempt, _cancel, _nextAttempt) = (null, null, Time.Never);
        return outcome;
    }

    public void Retry(TimeSpan now) => (_nextAttempt, _pause) = (now + _pause, Time.Min(_pause * 2, LongestPause));

    /// <summary>The box has worked, so its next absence may be a short one.</summary>
    public void ResetPause() => _pause = ShortestPause;

    public void Hurry() => (_pause, _nextAttempt) = (ShortestPause, Time.LongAgo);

    /// <summary>Drops the attempt that is under way, and the link if it still yields one.</summary>
    public void Dispose()
    {
        _cancel?.Cancel();
        _attempt?.ContinueWith(
            ended => ended.Result.Link?.Dispose(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
        (_attempt, _cancel, _nextAttempt) = (null, null, Time.Never);
    }
}
