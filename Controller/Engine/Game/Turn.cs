using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Balls.Counting;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Controller.Engine.Game;

/// <summary>
/// The ball that is being played, from its serve until the last of its balls is home: saves, multiball and tilt.
/// </summary>
public sealed class Turn
{
    private readonly BallKeeper _balls;
    private readonly MechanismSet _mechanisms;
    private readonly GameSettings _settings;
    private readonly Counters _audits;
    private readonly PlayParts _parts;
    private readonly BallSaver _saver;
    private readonly Action _over;
    private bool _hasReplacedBall;

    internal Turn(BallKeeper balls, MechanismSet mechanisms, GameSettings settings, Counters audits, PlayParts parts, Action over)
    {
        (_balls, _mechanisms, _settings, _audits, _parts, _over) = (balls, mechanisms, settings, audits, parts, over);
        _saver = new BallSaver(parts);
        balls.Bookkeeper.Drained += SaveOrLose;
        balls.WrittenOff += Replace;
        balls.Reviewed += Follow;
    }

    /// <summary>A ball is being played and the player has not tilted.</summary>
    public bool IsLive => _balls.Ledger.Turn == TurnState.Live;

    /// <summary>From a tilt until that ball has ended.</summary>
    public bool IsTilted { get; private set; }

    public int TiltWarnings { get; private set; }

    public bool IsMultiball { get; private set; }

    public bool IsBallSaveOn => _saver.IsOn;

    public TimeSpan BallSaveLeft => _saver.Left;

    /// <summary>Serves and launches one more ball. If none is free just now, the request is not remembered.</summary>
    /// <param name="from">The trough to take it from, where there are several.</param>
    public BallAnswer AddBall(BallDevice? from = null) =>
        !IsLive ? BallAnswer.NoTurn
        : _balls.Serve(isAutoLaunched: true, from) ? BallAnswer.Done
        : BallAnswer.NoBallFree;

    /// <summary>
    /// Brings the balls in play up to <paramref name="balls"/>, from the locks first. Returns how many are then in play.
    /// </summary>
    public int StartMultiball(int balls, TimeSpan ballSave = default)
    {
        var before = _balls.InPlay;
        foreach (var device in _balls.Devices)
        {
            device.Release(balls - _balls.InPlay);
        }

        while (_balls.InPlay < balls && AddBall() == BallAnswer.Done) { }

        if (_balls.InPlay > before)
        {
            StartBallSave(ballSave);
        }

        return _balls.InPlay;
    }

    /// <summary>Gives back every ball that drains in this time, or with <paramref name="once"/> only the first.</summary>
    public void StartBallSave(TimeSpan time, bool once = false) => _saver.Start(IsLive ? time : TimeSpan.Zero, once);

    public void StopBallSave() => _saver.Stop();

    public void Tilt()
    {
        if (IsLive)
        {
            IsTilted = true;
            Leave(TurnState.Tilted);
            _audits.Add("tilts");
            _parts.Events.Post("tilted");
        }
    }

    /// <summary>Returns false if there is no ball to play with.</summary>
    internal bool TryBegin()
    {
        _hasReplacedBall = false;
        _balls.SetTurn(TurnState.Live);
        if (_balls.HasTrough && !_balls.ServeAnyBall())
        {
            _balls.SetTurn(TurnState.None);
            return false;
        }

        _mechanisms.StartBall();
        _saver.Follow(isBallLive: false, hasPlayBegun: false);
        return true;
    }

    internal void End()
    {
        Leave(TurnState.None);
        FollowMultiball();
    }

    internal void Forget() => (IsTilted, TiltWarnings) = (false, 0);

    internal void NoteShove()
    {
        if (IsLive && TiltWarnings < _settings.TiltWarnings)
        {
            _parts.Events.Post("tilt_warning", ++TiltWarnings);
        }
        else
        {
            Tilt();
        }
    }

    private void Leave(TurnState state)
    {
        _saver.Stop();
        _balls.SetTurn(state);
        _mechanisms.GoLimp();
    }

    /// <summary>With a board lost the flippers were dead, so that drain is not held against the player.</summary>
    private void SaveOrLose(BallCounter home)
    {
        var wasInFault = home.ChangedInFault;
        if (
            IsLive
            && (_saver.Covers(home.FirstTouch) || wasInFault)
            && _balls.Serve(isAutoLaunched: !wasInFault || _balls.InPlay > 0)
        )
        {
            _audits.Add("balls_saved");
            _parts.Events.Post("ball_saved");
            if (!wasInFault)
            {
                _saver.NoteUse();
            }
        }
        else
        {
            _parts.Events.Post("ball_drained", _balls.InPlay);
        }
    }

    /// <summary>
    /// Only once, since with a dead trough switch every drain looks like a lost ball, and the turn would never end.
    /// </summary>
    private void Replace()
    {
        _audits.Add("balls_lost");
        if (IsLive && _balls.InPlay == 0 && !_hasReplacedBall)
        {
            _hasReplacedBall = _balls.ServeAnyBall();
        }
    }

    private void Follow()
    {
        _saver.Follow(_balls.IsBallLive, _balls.HasPlayBegun);
        FollowMultiball();
        if (_balls.Ledger.Turn != TurnState.None && (_balls.HasTrough || IsTilted) && _balls.IsTurnOver)
        {
            _over();
        }
    }

    private void FollowMultiball()
    {
        if (IsMultiball != _balls.InPlay > 1)
        {
            IsMultiball = !IsMultiball;
            _audits.Add("multiballs", IsMultiball ? 1 : 0);
            _parts.Events.Post(IsMultiball ? "multiball_started" : "multiball_ended", _balls.InPlay);
        }
    }
}
