using Backbox.Controller.Engine.Balls.Counting;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls;

/// <summary>Anything that a ball stops in. Left alone, a trough keeps its balls and every other device sends them on.</summary>
public sealed class BallDevice : Device
{
    private readonly BallKeeper _keeper;
    private readonly PlayParts _parts;

    internal BallDevice(BallDeviceConfig config, BallKeeper keeper, PlayParts parts)
        : base("ball_device", config.Index, config.Name, config.Label)
    {
        (Config, _keeper, _parts) = (config, keeper, parts);
        Counter = BallCounter.For(config, parts);
        Holds = new HoldSet(ToString(), parts, keeper.ReviewSoon);
        Ejector = new Ejector(this, keeper, parts);
    }

    public BallDeviceConfig Config { get; }

    /// <summary>The balls that have settled in it, locked ones included.</summary>
    public int Count => _keeper.Ledger.CountIn(this);

    public int LockedCount => Balls.Count(ball => ball.Duty == Duty.Locked);

    /// <summary>Its ejects kept failing. It tries again when a ball enters or leaves, and when a game starts.</summary>
    public bool IsStuck => Ejector.IsStuck;

    internal BallCounter Counter { get; }

    internal Ejector Ejector { get; }

    internal HoldSet Holds { get; }

    internal IReadOnlyList<Route> Routes { get; set; } = [];

    internal IEnumerable<Ball> Balls => _keeper.Ledger.In(this);

    /// <summary>A ball here can still get to the playfield or, from a device that only sends balls home, to the trough.</summary>
    internal bool HasWayOut => (!IsStuck || Config.HasHandPlunger) && Routes.Any(IsOpen);

    /// <summary>Keeps its coil from ejecting. The ball stays in play, and may be one that has not been counted yet.</summary>
    public Hold Hold(TimeSpan? timeout = null)
    {
        var hold = Holds.Take(timeout);
        if (_keeper.Ledger.Turn == TurnState.Tilted)
        {
            hold.Release();
        }

        return hold;
    }

    /// <summary>Takes a ball that is here out of play until it is released or the game ends.</summary>
    /// <param name="serveAnother">Replaces it from the trough. The last ball in play is locked only if that can be done.</param>
    public BallAnswer Lock(bool serveAnother = true)
    {
        if (_keeper.Ledger.Turn != TurnState.Live)
        {
            return BallAnswer.NoTurn;
        }

        if (Config.IsHome || Balls.FirstOrDefault(each => each.IsInTurn) is not { } ball)
        {
            return BallAnswer.NoBallHere;
        }

        var isLast = _keeper.InPlay == 1;
        if (!(serveAnother && _keeper.Serve(isAutoLaunched: !isLast)) && isLast)
        {
            return BallAnswer.NoBallFree;
        }

        (ball.Duty, ball.Order) = (Duty.Locked, null);
        _parts.Events.Post("ball_locked", this, LockedCount);
        _keeper.ReviewSoon();
        return BallAnswer.Done;
    }

    /// <summary>Puts locked balls back into play, one after another. Returns how many; between turns, none.</summary>
    public int Release(int count = int.MaxValue)
    {
        var freed = Balls.Where(ball => ball.Duty == Duty.Locked && _keeper.Ledger.Turn == TurnState.Live).Take(count).ToList();
        freed.ForEach(ball => ball.Duty = Duty.InPlay);
        if (freed.Count > 0)
        {
            _keeper.LaunchServedBalls();
        }

        _keeper.ReviewSoon();
        return freed.Count;
    }

    /// <summary>
    /// Sends one ball out, with the usual confirmation and retries, even with no game. It ends every hold here.
    /// </summary>
    /// <param name="to">One of the names under the device's <c>to</c>; by default the first.</param>
    public BallAnswer Eject(string? to = null)
    {
        var route = Routes.FirstOrDefault(each => to is null || to == (each.To?.Name ?? BallDeviceConfig.Playfield));
        if (route is null || Config.Coil is null)
        {
            return BallAnswer.NoWay;
        }

        if (Balls.Where(each => each.Order is null).MinBy(each => each.IsInTurn ? 0 : 1) is not { } ball)
        {
            return BallAnswer.NoBallHere;
        }

        if (!ball.IsInTurn)
        {
            var joinsTurn = _keeper.Ledger.Turn == TurnState.Live && Config.Role != BallRole.Outhole;
            (ball.Duty, ball.IsAutoLaunched) = (
                !joinsTurn ? Duty.Spare
                : Config.IsHome ? Duty.Serving
                : Duty.InPlay,
                true
            );
        }

        ball.Order = route;
        Ejector.Forgive();
        Holds.ReleaseAll();
        _keeper.ReviewSoon();
        return BallAnswer.Done;
    }

    internal bool IsOpen(Route route) => route.To is null || (route.To.Config.IsHome && !Config.IsHome) || route.To.HasWayOut;
}

/// <summary>What became of a request about a ball. One that is refused is forgotten.</summary>
public enum BallAnswer
{
    Done,

    /// <summary>No ball is being played, or the player has tilted.</summary>
    NoTurn,

    /// <summary>Every ball is out, locked or missing.</summary>
    NoBallFree,
    NoBallHere,

    /// <summary>The device has no coil, or does not lead there.</summary>
    NoWay,
}
