using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Game;

/// <summary>The time in which a drained ball is given back. It runs only while a ball is past the plunger.</summary>
internal sealed class BallSaver
{
    private readonly PlayParts _parts;
    private readonly Alarm _expired;
    private TimeSpan _left;

    /// <summary>What was left at the plunge, until the ball shows that it got away.</summary>
    private TimeSpan _leftAtPlunge;
    private TimeSpan _ranOutAt = Time.LongAgo;
    private bool _isRunning;
    private bool _isForOneBall;

    public BallSaver(PlayParts parts) => (_parts, _expired) = (parts, parts.Clock.CreateAlarm(RunOut));

    public bool IsOn { get; private set; }

    public TimeSpan Left => _expired.IsSet ? _expired.Due - _parts.Now : _left;

    /// <summary>A ball is counted some time after it gets home, and the save may run out in between.</summary>
    public bool Covers(TimeSpan drainedAt) => IsOn || drainedAt <= _ranOutAt;

    /// <summary>A save that is already on is never cut short.</summary>
    public void Start(TimeSpan time, bool isForOneBall)
    {
        if (time <= TimeSpan.Zero)
        {
            return;
        }

        (_left, _isForOneBall) = (Time.Max(Left, time), isForOneBall && (!IsOn || _isForOneBall));
        IsOn = true;
        _expired.SetAfter(_isRunning ? _left : Time.Never);
        _parts.Events.Post("ball_save_started", _left.TotalSeconds);
    }

    public void Stop()
    {
        _expired.Cancel();
        (_ranOutAt, _leftAtPlunge) = (Time.LongAgo, TimeSpan.Zero);
        if (IsOn)
        {
            (IsOn, _left) = (false, TimeSpan.Zero);
            _parts.Events.Post("ball_save_ended");
        }
    }

    /// <summary>A plunge that rolls back with nothing hit costs no time.</summary>
    public void Follow(bool isBallLive, bool hasPlayBegun)
    {
        if (isBallLive != _isRunning)
        {
            (_left, _isRunning) = (Time.Max(Left, _leftAtPlunge), isBallLive);
            _leftAtPlunge = isBallLive ? _left : TimeSpan.Zero;
            _expired.SetAfter(IsOn && isBallLive ? _left : Time.Never);
        }

        _leftAtPlunge = hasPlayBegun ? TimeSpan.Zero : _leftAtPlunge;
    }

    public void NoteUse()
    {
        _leftAtPlunge = TimeSpan.Zero;
        if (_isForOneBall)
        {
            Stop();
        }
    }

    private void RunOut()
    {
        Stop();
        _ranOutAt = _parts.Now;
    }
}
