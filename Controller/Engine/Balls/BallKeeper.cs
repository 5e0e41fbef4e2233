using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls;

/// <summary>
/// Looks after the machine's balls. Whatever happens, it goes over the whole ledger again and does what is then called for,
/// so no order of events can leave a ball forgotten.
/// </summary>
public sealed class BallKeeper
{
    private readonly PlayParts _parts;
    private readonly MechanismSet _mechanisms;
    private readonly Alarm _review;
    private readonly bool _hasGame;
    private bool _isOpen;

    /// <param name="game">Null if no game is played: balls are then counted, but move only when asked to.</param>
    internal BallKeeper(MachineConfig config, GameConfig? game, MechanismSet mechanisms, PlayParts parts)
    {
        (_parts, _mechanisms, _hasGame) = (parts, mechanisms, game is not null);
        _review = parts.Clock.CreateAlarm(Review);
        Devices = new("ball_device", config.BallDevices.Select(each => new BallDevice(each, this, parts)));
        Bookkeeper = new Bookkeeper(Ledger, Devices, Devices.Count > 0 ? config.Game?.InstalledBalls : null, parts);
        Search = new BallSearch(game, this, mechanisms, parts);
        Bookkeeper.Moved += Search.NoteBall;
        foreach (var device in Devices)
        {
            Connect(device);
        }

        foreach (var wiring in PlayfieldSwitches.Of(config))
        {
            parts.OnHit(wiring, () => NotePlayfieldHit(parts.Switch(wiring)));
        }
    }

    /// <summary>The ledger has been gone over, and may have changed.</summary>
    internal event Action? Reviewed;

    /// <summary>A ball of the turn is lost or trapped, through no fault of the player's.</summary>
    internal event Action? WrittenOff;

    public DeviceSet<BallDevice> Devices { get; }

    /// <summary>The balls of the turn, from when they are asked for until they drain or are locked.</summary>
    public int InPlay => Ledger.InTurn;

    /// <summary>The balls that are in no device, whether in play or not.</summary>
    public int OnPlayfield => Ledger.Count(static ball => ball.IsLoose || ball.Trip is { To: null });

    public int Locked => Ledger.Count(static ball => ball.Duty == Duty.Locked);

    public int Missing => Ledger.Count(static ball => ball.Duty == Duty.Missing);

    /// <summary>How many more could be served now.</summary>
    public int Free => Ledger.Balls.Count(IsFree);

    /// <summary>Every ball that is installed or has been seen, missing ones included.</summary>
    public int Total => Ledger.Balls.Count;

    public bool IsSearching => Search.IsRunning;

    /// <summary>
    /// Every count is steady, and no ball is between devices or about to be ejected. A held ball counts as settled.
    /// </summary>
    public bool IsSettled =>
        _isOpen
        && !_review.IsSet
        && Ledger.Balls.TrueForAll(ball => ball.Trip is null)
        && Devices.All(device => device.Counter.IsSettled && (device.Holds.IsHeld || !device.Ejector.HasWork));

    internal BallLedger Ledger { get; } = new();

    internal Bookkeeper Bookkeeper { get; }

    internal BallSearch Search { get; }

    internal bool IsAutomatic => _hasGame && !_parts.IsBench;

    internal bool HasTrough => Devices.Any(device => device.Config.Role == BallRole.Trough);

    /// <summary>Some ball of the turn has got past the plunger.</summary>
    internal bool IsBallLive =>
        Ledger.Count(static ball =>
            ball is { IsInTurn: true, MayBeInUnseenLane: false, Device: not { Config: { Role: BallRole.Plunger, Coil: null } } }
            && (ball.Duty != Duty.Serving || ball.Trip is { To: null })
        ) > 0;

    /// <summary>Some ball of the turn has been felt beyond the plunger, so that plunge was not one that rolls back.</summary>
    internal bool HasPlayBegun => Ledger.Count(static ball => ball.Duty == Duty.InPlay) > 0;

    /// <summary>No ball is rolling about, or soon will be, whose drain could be taken for that of a new one.</summary>
    internal bool IsGathered =>
        !Ledger.Balls.Exists(ball =>
            ball is { IsLoose: true, IsLeftInLane: false } or { Trip.From.Config.Role: not BallRole.Outhole }
        )
        && Devices.All(device => device.Config.IsHome || (device.Counter.IsSettled && !device.Ejector.HasWork));

    internal bool IsTurnOver => InPlay == 0 && !Ledger.Balls.Exists(ball => ball.Trip is { From.Config.IsHome: false });

    internal void ReviewSoon() => _review.SetAfter(TimeSpan.Zero);

    internal void Resume()
    {
        if (!_isOpen)
        {
            _isOpen = true;
            Bookkeeper.Open();
        }

        ReviewSoon();
    }

    /// <summary>Gives the turn the spare ball that is nearest to the playfield, if there is one.</summary>
    internal bool Serve(bool isAutoLaunched, BallDevice? from = null)
    {
        var ball = Ledger
            .Balls.Where(each => IsFree(each) && (from is null || PlaceOf(each) == from))
            .MinBy(each => (StepsFromPlay(PlaceOf(each)!), PlaceOf(each)!.Index, each.Device is null));
        if (ball is not null)
        {
            (ball.Duty, ball.IsAutoLaunched) = (Duty.Serving, isAutoLaunched);
            ReviewSoon();
        }

        return ball is not null;
    }

    /// <summary>For a turn that cannot do without a ball: a locked one will do if no other is left.</summary>
    internal bool ServeAnyBall()
    {
        if (Ledger.Balls.Find(ball => ball is { IsLoose: true, IsLeftInLane: true }) is { } waiting)
        {
            (waiting.Duty, waiting.IsLeftInLane) = (Duty.Launched, false);
            return true;
        }

        return Serve(isAutoLaunched: false) || Devices.Any(device => device.HasWayOut && device.Release(1) > 0);
    }

    /// <summary>A player who has balls to flip has no hand free for the plunger.</summary>
    internal void LaunchServedBalls() =>
        Ledger.Balls.FindAll(ball => ball.Duty == Duty.Serving).ForEach(ball => ball.IsAutoLaunched = true);

    internal void SetTurn(TurnState turn)
    {
        // With several balls out there is no telling which of them has hit a switch, and so has left its lane.
        var isAlone = InPlay == 1;
        (Ledger.Turn, Ledger.TurnBegan) = (turn, turn == TurnState.Live ? _parts.Now : Ledger.TurnBegan);
        foreach (var device in Devices.Where(_ => turn != TurnState.Live))
        {
            device.Holds.ReleaseAll();
        }

        foreach (var ball in Ledger.Balls.Where(ball => ball.IsInTurn && turn == TurnState.None))
        {
            (ball.IsLeftInLane, ball.Duty, ball.Order) = (isAlone && ball.MayBeInUnseenLane, Duty.Spare, null);
        }

        ReviewSoon();
    }

    internal void TryStuckDevices()
    {
        foreach (var device in Devices)
        {
            device.Ejector.TryAgain();
        }

        ReviewSoon();
    }

    /// <summary>Forgets the ejects that were asked for, and ends a search.</summary>
    internal void StandDown()
    {
        Ledger.Balls.ForEach(ball => ball.Order = null);
        Search.WatchFor(isGameOn: false);
        ReviewSoon();
    }

    internal void EmptyLocks()
    {
        Ledger.Balls.FindAll(ball => ball.Duty == Duty.Locked).ForEach(ball => ball.Duty = Duty.Spare);
        ReviewSoon();
    }

    internal void WriteOffLooseBalls()
    {
        foreach (var ball in Ledger.Balls.FindAll(ball => ball.IsLoose))
        {
            _parts.Log.Warning("a ball was not found and is written off; it is taken back when it turns up");
            WriteOff(ball, Duty.Missing);
        }

        ReviewSoon();
    }

    internal void Steer(Trip trip)
    {
        foreach (var diverter in _mechanisms.Diverters.Where(each => each.Config.From == trip.From.Name))
        {
            if (diverter.Config.To != (trip.To?.Name ?? BallDeviceConfig.Playfield))
            {
                diverter.Close();
            }
            else if (diverter.Open(trip.Deadline - _parts.Now) is { } refusal)
            {
                _parts.Log.Warning(refusal);
            }
        }
    }

    private static BallDevice? PlaceOf(Ball ball) =>
        ball.Device ?? (ball.Trip?.From.Config.Role == BallRole.Outhole ? ball.Trip.To : null);

    private static int StepsFromPlay(BallDevice device) =>
        device.Config.Role switch
        {
            BallRole.Plunger => 0,
            BallRole.Trough => 1,
            _ => 2,
        };

    private static bool IsFree(Ball ball) =>
        ball.Duty == Duty.Spare
        && PlaceOf(ball) is { Config.Role: BallRole.Trough or BallRole.Outhole or BallRole.Plunger, HasWayOut: true };

    private void Connect(BallDevice device)
    {
        device.Routes = [.. device.Config.To.Select(name => new Route(Devices.Find(name)))];
        device.Counter.Settled += ReviewSoon;
        device.Counter.Touched += () => NoteSeen(Ledger.TripsTo(device), atTarget: true);
        _parts.OnHit(device.Config.LaunchButton, () => Launch(device));
        if (device.Config.ConfirmSwitch is { } confirm)
        {
            // A trough's is often the shooter lane's.
            _parts.Switch(confirm).MayRest |= device.Config.IsHome;
            _parts.OnHit(confirm, () => NoteSeen(Ledger.TripsFrom(device), atTarget: false));
        }
    }

    private void NoteSeen(IEnumerable<Trip> trips, bool atTarget)
    {
        foreach (var trip in trips)
        {
            (trip.WasSeen, trip.TouchedTarget) = (true, trip.TouchedTarget || atTarget);
            ReviewSoon();
        }
    }

    /// <summary>The player sees the ball in the lane before it has been counted there, and after a weak plunge.</summary>
    private void Launch(BallDevice device)
    {
        foreach (
            var ball in Ledger.Balls.Where(ball =>
                ball.Device == device
                || (ball.Trip is { TouchedTarget: true } trip && trip.To == device)
                || (ball.Trip?.From == device && device.Counter.Switches.Any(each => each.IsActive))
            )
        )
        {
            ball.IsAutoLaunched = true;
            device.Ejector.Forgive();
            ReviewSoon();
        }
    }

    /// <summary>A hit confirms an eject only if no other ball could have made it.</summary>
    private void NotePlayfieldHit(Switch hit)
    {
        Search.NoteHit(hit);
        var isAlone = Ledger.Count(static ball => ball.IsLoose || ball.Trip is { From.Config.Role: not BallRole.Outhole }) == 1;
        foreach (var ball in Ledger.Balls)
        {
            ball.IsLeftInLane = false;
            if (isAlone && ball.Trip is { TouchedPlayfield: false, From.Config.Role: not BallRole.Outhole } trip)
            {
                trip.WasSeen |= trip.From.Config.ConfirmSwitch is null && Missing == 0;
                trip.TouchedPlayfield = true;
                ReviewSoon();
            }
            else if (ball.IsLoose && (ball.Duty == Duty.Launched || (ball.Duty == Duty.Serving && isAlone)))
            {
                ball.Duty = Duty.InPlay;
                ReviewSoon();
            }
        }
    }

    private void Review()
    {
        Bookkeeper.Review();
        foreach (var ball in Ledger.Balls.FindAll(ball => ball.IsInTurn && ball.Device is not null))
        {
            if (Ledger.Turn == TurnState.Tilted && (ball.Device!.Config.IsHome || ball.Device.Config.Role == BallRole.Plunger))
            {
                (ball.Duty, ball.Order) = (Duty.Spare, null);
            }
            else if (!ball.Device!.HasWayOut)
            {
                WriteOff(ball, Duty.Spare);
            }
        }

        foreach (var device in Devices)
        {
            device.Ejector.Review();
        }

        Reviewed?.Invoke();
        var deadline = Ledger.Balls.Select(ball => ball.Trip?.Deadline).Where(due => due > _parts.Now).Min() ?? Time.Never;
        _review.SetAt(Time.Min(_review.Due, deadline));
    }

    private void WriteOff(Ball ball, Duty duty)
    {
        var wasInTurn = ball.IsInTurn;
        (ball.Duty, ball.Order) = (duty, null);
        _parts.Events.Post("ball_lost", [ball.Device]);
        if (wasInTurn)
        {
            WrittenOff?.Invoke();
        }
    }
}
