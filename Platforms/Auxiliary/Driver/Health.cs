using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>Keeps a box's <see cref="Board"/> true, and tells of each spell of trouble once.</summary>
public sealed class Health
{
    private const int MostRemembered = 100;

    /// <summary>A box that keeps dropping out sooner than this after its return is in one long spell of trouble.</summary>
    private static readonly TimeSpan SteadyAfter = 10.Seconds();

    private readonly Board _board;
    private readonly IDriverEvents _events;
    private readonly HashSet<string> _saidForGood = [];
    private TimeSpan _readyAt = Time.LongAgo;
    private bool _hasSaidAway;
    private int _quickLosses;

    internal Health(Board board, IDriverEvents events) => (_board, _events) = (board, events);

    public string Subject => $"platform \"{_board.Name}\"";

    /// <summary>While stopping, faults go to the board's status alone: whoever stops it says what was not confirmed.</summary>
    internal bool IsMuted { get; set; }

    private bool IsFlapping => _quickLosses > 2;

    /// <summary>Call it when every input has been told and the outputs are confirmed.</summary>
    public void Ready(string description, TimeSpan now)
    {
        if (_board.IsReady || IsMuted)
        {
            return;
        }

        if (!IsFlapping)
        {
            _events.Report(Severity.Info, $"{Subject} is {(_readyAt == Time.LongAgo ? "ready" : "back")}: {description}");
        }

        (_board.IsReady, _board.Status, _readyAt, _hasSaidAway) = (true, description, now, false);
        _events.BoardChanged(_board);
    }

    /// <summary>The box cannot be relied on for now.</summary>
    public void Away(string why, TimeSpan now)
    {
        _board.Status = why;
        if (_board.IsReady)
        {
            Lose(why, now);
        }
        else if (!_hasSaidAway && !IsMuted)
        {
            _events.Report(Severity.Warning, $"{Subject}: {why}. The game goes on without it.");
        }

        _hasSaidAway = true;
    }

    /// <summary>The box had forgotten its settings, and is being given them again.</summary>
    public void Restarted(string what)
    {
        _board.Restarts++;
        SayOnce(Severity.Warning, what);
    }

    public void CountError() => _board.Errors++;

    public void CountPoll(TimeSpan roundTrip) => (_board.Polls, _board.RoundTrip) = (_board.Polls + 1, roundTrip);

    /// <summary>For what stays true until the builder does something about it.</summary>
    public void SayOnce(Severity severity, string message)
    {
        if (_saidForGood.Count < MostRemembered && _saidForGood.Add(message))
        {
            _events.Report(severity, $"{Subject}: {message}");
        }
    }

    private void Lose(string why, TimeSpan now)
    {
        _board.IsReady = false;
        if (!IsMuted)
        {
            var wasFlapping = IsFlapping;
            _board.Losses++;
            _quickLosses = _board.Losses > 1 && now - _readyAt < SteadyAfter ? _quickLosses + 1 : 0;
            if (!IsFlapping || !wasFlapping)
            {
                _events.ReportFault(
                    _board,
                    $"{Subject}: {why}. "
                        + (
                            IsFlapping
                                ? "It keeps dropping out, and the log will not tell of it again until it has been steady."
                                : "The game goes on; its outputs stay as they are, and are restored when it is back."
                        )
                );
            }
        }

        _events.BoardChanged(_board);
    }
}
