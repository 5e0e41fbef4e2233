using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;
using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Game;

public enum GamePhase
{
    Attract,

    /// <summary>Waiting for stray balls to come home and the tilt bob to come to rest.</summary>
    BallStarting,
    Playing,
    BallEnding,
    GameEnding,
    Initials,
    Match,
}

/// <summary>
/// Players and their turns, from attract to the match. It stops after each announcement for as long as the rules hold it.
/// </summary>
public sealed class GameFlow
{
    private readonly GameConfig _config;
    private readonly BallKeeper _balls;
    private readonly DataStore _data;
    private readonly PlayParts _parts;
    private readonly GameSettings _settings;
    private readonly TiltBob _bob;
    private readonly HoldSet _holds;
    private readonly Alarm _proceed;
    private readonly Random _random;
    private readonly List<Player> _players = [];
    private TimeSpan _startedAt;
    private bool _isExtraBall;
    private bool _isBallFinished;

    internal GameFlow(GameConfig config, BallKeeper balls, MechanismSet mechanisms, DataStore data, int seed, PlayParts parts)
    {
        (_config, _balls, _data, _parts, _random) = (config, balls, data, parts, new Random(seed));
        _settings = new GameSettings(config, data.Settings);
        _proceed = parts.Clock.CreateAlarm(Proceed);
        _holds = new HoldSet("the game", parts, ProceedSoon);
        Turn = new Turn(balls, mechanisms, _settings, data.Audits, parts, EndBall);
        Credits = new Credits(config, _settings, data, parts);
        Initials = new InitialsEntry(config, mechanisms.Flippers, data.HighScores, parts, DrawMatch);
        _bob = new TiltBob(config, parts, Turn.NoteShove, ProceedSoon);
        balls.Reviewed += ProceedSoon;
        parts.OnHit(config.StartButton, PressStart);
        parts.OnHit(config.SlamSwitch, SlamTilt);
        parts.Clock.CreateAlarm(() => parts.Events.Post("attract_started")).SetAfter(TimeSpan.Zero);
    }

    /// <summary>Raised inside the call that scored. It is no machine event, since those allocate.</summary>
    internal event Action<Player>? ScoreChanged;

    public GamePhase Phase { get; private set; }

    /// <summary>From <c>game_started</c> until <c>game_ended</c>.</summary>
    public bool IsRunning => Phase is >= GamePhase.BallStarting and <= GamePhase.GameEnding;

    /// <summary>Counts the games since Backbox started, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Those of the present game or, between games, of the last.</summary>
    public IReadOnlyList<Player> Players => _players;

    /// <summary>Whose turn it is. Null unless a game is running.</summary>
    public Player? Player { get; private set; }

    /// <summary>From 1, or 0 unless a game is running. An extra ball keeps the number.</summary>
    public int Ball { get; private set; }

    public int BallsPerGame { get; private set; }

    public Turn Turn { get; }

    public Credits Credits { get; }

    public InitialsEntry Initials { get; }

    /// <summary>Returns null, or why no game was started.</summary>
    public string? Start()
    {
        if (_parts.IsBench)
        {
            return "the bench is in use";
        }

        if (Phase != GamePhase.Attract || !_parts.Gate.IsOpen)
        {
            return Phase != GamePhase.Attract ? "the last game is not over" : "a board is not ready";
        }

        if (_balls.HasTrough && _balls.Total - _balls.Missing < _config.MinBalls)
        {
            _parts.Log.Warning(
                $"a game needs {Spelling.Count(_config.MinBalls, "ball")}, and the machine can find {_balls.Total - _balls.Missing}"
            );
            _balls.Search.Start();
            return Refuse("balls are missing");
        }

        if (!Credits.TryPay())
        {
            return Refuse("there is no credit");
        }

        _players.Clear();
        (Number, Ball, BallsPerGame, _startedAt, _isExtraBall) = (Number + 1, 1, _settings.Balls, _parts.Now, false);
        _balls.TryStuckDevices();
        _balls.Search.WatchFor(isGameOn: true);
        _data.Audits.Add("games_started");
        _parts.Events.Post("game_started", Number);
        AnnounceBall(Join());
        return null;
    }

    /// <summary>Returns null, or why no player was added.</summary>
    public string? AddPlayer()
    {
        var refusal =
            !IsRunning || Phase == GamePhase.GameEnding ? "no game is running"
            : Ball > 1 ? "players join during ball 1"
            : _players.Count >= _settings.MaxPlayers ? "the game is full"
            : !Credits.TryPay() ? Refuse("there is no credit")
            : null;
        if (refusal is null)
        {
            Join();
        }

        return refusal;
    }

    /// <summary>Adds to the current player's score. Returns false, and scores nothing, with no game or after a tilt.</summary>
    public bool Score(long points)
    {
        if (Player is not { } player || Turn.IsTilted)
        {
            return false;
        }

        player.Score = Math.Max(0, long.CreateSaturating((Int128)player.Score + points));
        ScoreChanged?.Invoke(player);
        return true;
    }

    /// <summary>Returns false with no game or after a tilt.</summary>
    public bool AwardExtraBall()
    {
        if (Player is not { } player || Turn.IsTilted || Phase == GamePhase.GameEnding)
        {
            return false;
        }

        player.ExtraBalls++;
        _data.Audits.Add("extra_balls");
        _parts.Events.Post("extra_ball_awarded", player.Number);
        return true;
    }

    /// <summary>Makes the game wait after <c>ball_starting</c>, <c>ball_ending</c>, <c>game_ending</c> or <c>match</c>.</summary>
    public Hold Hold(TimeSpan? timeout = null) => _holds.Take(timeout);

    /// <summary>Ends the ball as a drain would. Balls that are still out come home before the next one starts.</summary>
    public void EndBall()
    {
        if (Phase == GamePhase.Playing)
        {
            Turn.End();
            _data.Audits.Add("balls_played");
            (Player!.Bonus, _isBallFinished) = (Turn.IsTilted ? 0 : Player.Bonus, false);
            Enter(GamePhase.BallEnding, "ball_ending", Player.Number, Ball, Turn.IsTilted);
        }
    }

    /// <summary>Ends the game at once, with no bonus, high scores or match.</summary>
    public void Abort()
    {
        if (!IsRunning)
        {
            return;
        }

        if (Phase == GamePhase.Playing || (Phase == GamePhase.BallEnding && !_isBallFinished))
        {
            Turn.End();
            _parts.Events.Post("ball_ended", Player!.Number, Ball);
        }

        EndGame(wasPlayedOut: false);
        StartAttract();
    }

    private string Refuse(string reason)
    {
        _parts.Events.Post("start_refused", reason);
        return reason;
    }

    private Player Join()
    {
        _players.Add(new Player(_players.Count + 1));
        _data.Audits.Add("players");
        _parts.Events.Post("player_added", _players.Count);
        return _players[^1];
    }

    private void PressStart()
    {
        if (Phase == GamePhase.Initials)
        {
            Initials.Take();
        }
        else
        {
            _ = IsRunning ? AddPlayer() : Start();
        }
    }

    private void SlamTilt()
    {
        if (IsRunning)
        {
            _data.Audits.Add("slam_tilts");
            _parts.Events.Post("slam_tilted");
            Abort();
        }
    }

    private void Enter(GamePhase phase, string announcement, params IReadOnlyList<object?> arguments)
    {
        Phase = phase;
        _parts.Events.Post(announcement, arguments);
        ProceedSoon();
    }

    /// <summary>By then the rules have heard the announcement, and have had their chance to hold.</summary>
    private void ProceedSoon() => _proceed.SetAfter(TimeSpan.Zero);

    private void Proceed()
    {
        switch (Phase)
        {
            case var _ when _holds.IsHeld:
                break;
            case GamePhase.BallStarting when _balls.IsGathered && !_bob.IsSwinging:
                StartBall();
                break;
            case GamePhase.BallEnding when !_isBallFinished:
                FinishBall(Player!);
                break;
            case GamePhase.BallEnding:
                PassTurn(Player!);
                break;
            case GamePhase.GameEnding:
                EndGame(wasPlayedOut: true);
                Phase = GamePhase.Initials;
                Initials.Begin(_players);
                break;
            case GamePhase.Match:
                StartAttract();
                break;
        }
    }

    private void AnnounceBall(Player player)
    {
        Player = player;
        Turn.Forget();
        Enter(GamePhase.BallStarting, "ball_starting", player.Number, Ball, _isExtraBall);
    }

    private void StartBall()
    {
        if (Turn.TryBegin())
        {
            Enter(GamePhase.Playing, "ball_started", Player!.Number, Ball, _isExtraBall);
            Turn.StartBallSave(_settings.BallSave, once: true);
        }
        else
        {
            _parts.Log.Warning("the game is over, as there is no ball that can be served");
            Enter(GamePhase.GameEnding, "game_ending");
        }
    }

    private void FinishBall(Player player)
    {
        if (player.Bonus > 0 && long.CreateSaturating((Int128)player.Bonus * player.BonusMultiplier) is var bonus && Score(bonus))
        {
            _parts.Events.Post("bonus_scored", player.Number, bonus);
        }

        // The turn passes only once the rules have heard this, so that what they then score or note is still this player's.
        (player.Bonus, player.BonusMultiplier, _isBallFinished) = (0, 1, true);
        Enter(GamePhase.BallEnding, "ball_ended", player.Number, Ball);
    }

    private void PassTurn(Player player)
    {
        _isExtraBall = player.ExtraBalls > 0;
        if (_isExtraBall)
        {
            player.ExtraBalls--;
        }
        else if (player.Number == _players.Count && Ball >= BallsPerGame)
        {
            Enter(GamePhase.GameEnding, "game_ending");
            return;
        }
        else
        {
            Ball += player.Number == _players.Count ? 1 : 0;
        }

        AnnounceBall(_isExtraBall ? player : _players[player.Number % _players.Count]);
    }

    private void EndGame(bool wasPlayedOut)
    {
        (Player, Ball) = (null, 0);
        _holds.ReleaseAll();
        Turn.Forget();
        _balls.EmptyLocks();
        _balls.Search.WatchFor(isGameOn: false);
        _data.Audits.Add("games_finished", wasPlayedOut ? 1 : 0);
        _data.Audits.Add("seconds_played", (long)(_parts.Now - _startedAt).TotalSeconds);
        _data.SaveChanges();
        _parts.Events.Post("game_ended", wasPlayedOut);
    }

    private void DrawMatch()
    {
        if (!_settings.Match)
        {
            StartAttract();
            return;
        }

        var number = _random.Next(10) * 10;
        var winners = _players.FindAll(player => player.Score % 100 / 10 * 10 == number);
        winners.ForEach(_ => Credits.Award());
        Enter(GamePhase.Match, "match", number, winners.ConvertAll(player => (object?)player.Number));
    }

    private void StartAttract() => Enter(GamePhase.Attract, "attract_started");
}
