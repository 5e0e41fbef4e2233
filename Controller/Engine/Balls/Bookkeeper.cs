using Backbox.Controller.Engine.Balls.Counting;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls;

/// <summary>
/// Brings the ledger into line with what the devices count. Settled counts are the truth and all else is inference, so a
/// wrong guess about which ball went where never changes how many are out.
/// </summary>
internal sealed class Bookkeeper(BallLedger ledger, IReadOnlyList<BallDevice> devices, int? installed, PlayParts parts)
{
    /// <summary>How many balls there are for certain. Any beyond these may be a finger or a faulty switch.</summary>
    private int _certain;

    /// <summary>A ball of the turn is home, by this counter.</summary>
    public event Action<BallCounter>? Drained;

    /// <summary>A ball has been seen to enter or leave a device.</summary>
    public event Action? Moved;

    /// <summary>Books the balls that lie in the machine at power-on.</summary>
    public void Open()
    {
        foreach (var device in devices)
        {
            device.Counter.Start();
            Fill(device, device.Counter.Count(0));
        }

        // Balls that no switch can see for certain are taken to be at home, as far as they fit.
        foreach (var device in devices.Where(each => each.Config.IsHome))
        {
            Fill(device, device.Counter.Count(device.Count + Math.Max(0, (installed ?? int.MaxValue / 2) - ledger.Balls.Count)));
        }

        WarnOfCount();
        _certain = installed ?? ledger.Balls.Count;
        while (ledger.Balls.Count < installed)
        {
            ledger.Add(Duty.Missing);
        }
    }

    public void Review()
    {
        var settled = devices.Where(device => device.Counter.IsSettled).ToList();
        settled.ForEach(BookDepartures);
        settled.ForEach(BookBallsInGaps);
        settled.ForEach(BookArrivals);
        foreach (var ball in ledger.Balls.Where(ball => ball.Trip is not null).OrderBy(ball => ball.Trip!.Cause).ToList())
        {
            // Judging one trip can end another.
            if (ball.Trip is { } trip)
            {
                Judge(ball, trip);
            }
        }

        settled.ForEach(BookArrivals);
        foreach (var device in settled.Where(device => ledger.Surplus(device) == 0 && !ledger.TripsFrom(device).Any()))
        {
            device.Counter.NoteAgreement(device.Count);
        }
    }

    private void Fill(BallDevice device, int count)
    {
        while (device.Count < count)
        {
            ledger.Add(Duty.Spare).Enter(device);
            device.Ejector.NoteArrival();
        }
    }

    private void WarnOfCount()
    {
        if (ledger.Balls.Count != (installed ?? ledger.Balls.Count) && devices.Count > 0)
        {
            parts.Log.Warning(
                $"the machine counts {ledger.Balls.Count} balls, but installed_balls is {installed}. "
                    + (ledger.Balls.Count < installed ? "It plays with those until the rest turn up." : "Is a switch stuck?")
            );
        }
    }

    private void BookDepartures(BallDevice device)
    {
        while (ledger.Surplus(device) < 0)
        {
            if (device.Counter.TryFillGap())
            {
                parts.Log.Warning($"a switch of {device} is open with balls queued behind it. Is it failing?");
                continue;
            }

            // If the ball that was next to go has gone along with the last, its own eject is no longer needed.
            var ball = device.Balls.MinBy(each =>
                device.Ejector.WantsOut(each) ? 0
                : each.IsInTurn ? 1
                : 2
            )!;
            var to = ledger.TripsFrom(device).FirstOrDefault() is { } other ? other.To : device.Routes[0].To;
            var cause = device.Config.HasHandPlunger ? TripCause.Hand : TripCause.Escape;
            var wasKickedOut = device.Ejector.HasJustKicked && device.Config.Role != BallRole.Outhole;
            var mayBeHome = cause == TripCause.Escape && device.Config.IsHome && (!wasKickedOut || CanAffordDoubt(device, to));
            ball.Leave(new Trip(device, to, cause, parts.Now + device.Config.EjectTimeout) { MayEndAtHome = mayBeHome });
            if (wasKickedOut && !mayBeHome && !MayBeImagined(ball))
            {
                JoinTurn(ball);
            }

            Moved?.Invoke();
        }
    }

    /// <summary>
    /// A second ball that is gone after a kick may only have failed to roll down the row. If it did get out, and can only
    /// drain into this trough, the first drain is taken for its return, and the turn still lasts until both are home.
    /// </summary>
    private bool CanAffordDoubt(BallDevice trough, BallDevice? to) =>
        to is not null && devices.All(each => each == trough || !each.Config.IsHome);

    /// <summary>A ball that stops short of an open switch shows where a mislaid one is lying.</summary>
    private void BookBallsInGaps(BallDevice device)
    {
        while (ledger.Balls.Find(ball => ball.IsMislaid && IsLateFor(device, ball)) is { } ball && device.Counter.TryFillGap())
        {
            Enter(ball, device);
        }
    }

    /// <summary>While an eject is in doubt, one more ball than expected may be the same one, back again.</summary>
    private void BookArrivals(BallDevice device)
    {
        while (ledger.Surplus(device) > 0 && !ledger.TripsFrom(device).Any() && FindArrival(device) is { } ball)
        {
            Enter(ball, device);
        }
    }

    /// <summary>The likeliest ball to have come in, or null if it is too early to say.</summary>
    private Ball? FindArrival(BallDevice device) =>
        ledger.Balls.Where(ball => ball.Trip?.To == device).MinBy(ball => ball.Trip!.Cause)
        ?? ledger.Balls.Find(ball => ball.IsLoose && IsLateFor(device, ball))
        ?? ledger.Balls.Find(ball => ball.IsMislaid && device.Config.IsHome && IsStillExpected(device, ball))
        ?? ledger.Balls.Where(ball => ball.IsLoose).MaxBy(ball => ball.Duty)
        ?? FindStray(device)
        ?? FindUnaccounted(device);

    /// <summary>A ball that is bound for another device is suspected only when none is bound for the playfield.</summary>
    private Ball? FindStray(BallDevice device)
    {
        var travelling = ledger.Balls.FindAll(ball => ball.Trip is { } trip && trip.From != device);
        var isAnyForPlayfield = travelling.Exists(ball => ball.Trip!.To is null);
        return travelling.Find(ball => (ball.Trip!.To is null || !isAnyForPlayfield) && HasLeft(ball.Trip));
    }

    /// <summary>
    /// The counter is asked as if the ball were still there, since only then does it count one on a jam switch.
    /// </summary>
    private bool HasLeft(Trip trip)
    {
        var ifNoneLeft = trip.From.Count + ledger.TripsFrom(trip.From).Count();
        var counted = trip.From.Counter.Count(trip.From.Counter.SeesFailedEject ? ifNoneLeft : trip.From.Count);
        return trip.From.Counter.IsSettled && !trip.IsUnproven && counted < ifNoneLeft;
    }

    private bool IsLateFor(BallDevice device, Ball ball) =>
        ball.LastTrip is { } trip
        && ball.Duty switch
        {
            Duty.Serving or Duty.Spare or Duty.Missing => trip.To == device || (trip.From == device && MayYetComeBack(trip)),
            Duty.Launched => device.Config.Role == BallRole.Plunger,
            _ => false,
        };

    /// <summary>One that was gone before the turn began may have been taken out, and must not swallow a drain.</summary>
    private bool IsStillExpected(BallDevice device, Ball ball) =>
        IsLateFor(device, ball) && (ball.LastTrip!.To == device || ball.LastTrip.Deadline > ledger.TurnBegan);

    /// <summary>A faulty switch may close again at any time, but a kicked ball rolls back soon or not at all.</summary>
    private bool MayYetComeBack(Trip trip) =>
        trip.Cause != TripCause.Kick || parts.Now <= trip.Deadline + trip.From.Config.EjectTimeout;

    /// <summary>Only once every other explanation has had its time.</summary>
    private Ball? FindUnaccounted(BallDevice device)
    {
        var ball = ledger.Balls.Find(each => each.Duty == Duty.Missing);
        var isTripOpen = ledger.Balls.Exists(each => each.Trip is { } trip && (ball is null || trip.From != device));
        if (isTripOpen || !devices.All(each => each.Counter.IsSettled))
        {
            return null;
        }

        ball ??= ledger.Balls.Find(each =>
            installed is not null && each.Device is { Counter.IsGuessing: true } && each.Device != device && !each.IsInTurn
        );
        if (ball is null)
        {
            ball = ledger.Add(Duty.Missing);
            _certain += installed is null && device.Config.IsHome ? 1 : 0;
            WarnOfCount();
        }

        ball.Duty = Duty.Spare;
        parts.Log.Info($"a ball has turned up in {device}");
        parts.Events.Post("ball_found", device);
        return ball;
    }

    private bool MayBeImagined(Ball ball) =>
        ledger.Balls.Count > _certain && ball is { Duty: Duty.Spare, Trip: null or { WasSeen: false, TouchedPlayfield: false } };

    private void Enter(Ball ball, BallDevice device)
    {
        var isReal = ball.Trip is not null || !MayBeImagined(ball);
        if (ball.Trip is { } trip)
        {
            Confirm(ball, trip, reachedPlayfield: !trip.From.Routes.Any(route => route.To == device));
        }

        var hasDrained = device.Config.IsHome && ball.Duty is (Duty.Launched or Duty.InPlay);
        var wasDelivered =
            ball.Duty == Duty.Serving
            && (ball.LastTrip?.To == device || device.Config.IsHome || device.Config.Role == BallRole.Plunger);
        ball.Duty =
            hasDrained ? Duty.Spare
            : wasDelivered || (ball.Duty == Duty.Launched && device.Config.Role == BallRole.Plunger) ? Duty.Serving
            : ball.IsInTurn ? Duty.InPlay
            : Duty.Spare;
        ball.Enter(device);
        if (!device.Config.IsHome && isReal)
        {
            JoinTurn(ball);
        }

        device.Counter.NoteArrival();
        device.Ejector.NoteArrival();
        parts.Events.Post("ball_entered", device);
        Moved?.Invoke();
        if (hasDrained)
        {
            Drained?.Invoke(device.Counter);
        }
    }

    /// <summary>Decides whether a ball that has not turned up elsewhere got away or fell back.</summary>
    private void Judge(Ball ball, Trip trip)
    {
        var from = trip.From;
        if (!from.Counter.IsSettled || trip.To is { Counter.IsSettled: false })
        {
            return;
        }

        // It was seen to get away, so if some other ball can have come in meanwhile, that is the one that is there now.
        if (trip.WasSeen && ledger.Surplus(from) > ledger.TripsFrom(from).Count(other => !other.WasSeen))
        {
            if (FindArrival(from) is { } arrival)
            {
                Enter(arrival, from);
            }
            else if (!devices.All(each => each.Counter.IsSettled))
            {
                return;
            }
        }

        var isDue = parts.Now >= trip.Deadline;

        // A ball that only brushed the lane's switch was either plunged at once or is bouncing back into the trough.
        var mayBePlunged = trip is { TouchedTarget: true, To.Config.HasHandPlunger: true };
        var isThrough = trip.To is null
            ? trip.WasSeen || (trip.TouchedPlayfield && from.Counter.SeesFailedEject)
            : mayBePlunged && trip.TouchedPlayfield;
        var seemsBack = from.Counter.Count(from.Count + 1) > from.Count && from.Counter.SeesFailedEject;
        if (seemsBack || trip.IsUnproven)
        {
            if (isDue)
            {
                FallBack(ball, trip);
            }
        }
        else if (isDue && MayBeImagined(ball))
        {
            ledger.Balls.Remove(ball);
            from.Ejector.NoteSuccess();
            parts.Log.Info($"nothing has felt the extra ball from {from}, so it is no longer counted");
        }
        else if (isThrough || isDue)
        {
            Confirm(ball, trip, reachedPlayfield: trip.To is null || mayBePlunged || trip.TouchedPlayfield);
            if (trip.MayEndAtHome && ball.Duty == Duty.Spare)
            {
                JoinOrMislay(ball, trip);
            }

            Moved?.Invoke();
        }
    }

    /// <summary>The last ball that there is to play with is never mislaid, since it is worth waiting for.</summary>
    private void JoinOrMislay(Ball ball, Trip trip)
    {
        if (trip.TouchedPlayfield)
        {
            JoinTurn(ball);
        }
        else if (ledger.Balls.Exists(other => other.Device is { Config.IsHome: true } || other.IsInTurn))
        {
            ball.Duty = Duty.Missing;
            parts.Log.Warning($"a ball has left {trip.From} and arrived nowhere. Is a switch failing?");
        }
    }

    private void FallBack(Ball ball, Trip trip)
    {
        var counter = trip.From.Counter;
        ball.Enter(trip.From);
        counter.NoteFallBack();
        if (trip.Cause == TripCause.Kick)
        {
            var isAnyOut = ledger.Balls.Exists(other => other.Device is null && other.Duty != Duty.Missing);
            trip.From.Ejector.NoteFailure(
                mayBeAnotherBall: isAnyOut && counter is { WasTouchedSinceKick: true, IsJammed: false }
            );
        }
        else if (trip.From.Config.IsHome && ball.Duty == Duty.InPlay)
        {
            ball.Duty = Duty.Spare;
        }
    }

    private void Confirm(Ball ball, Trip trip, bool reachedPlayfield)
    {
        ball.ComeLoose();
        trip.From.Ejector.NoteSuccess();
        if (trip.Cause == TripCause.Escape)
        {
            parts.Events.Post("ball_escaped", trip.From);
        }

        ball.Duty = ball.Duty == Duty.Locked ? Duty.Spare : ball.Duty;
        if (!trip.From.Config.IsHome)
        {
            JoinTurn(ball);
        }

        parts.Events.Post("ball_ejected", trip.From);
        if (reachedPlayfield && ball.Duty == Duty.Serving)
        {
            ball.Duty = trip.TouchedPlayfield ? Duty.InPlay : Duty.Launched;
            parts.Events.Post("ball_launched", trip.From);
        }
    }

    /// <summary>Any ball that gets out during a turn is the player's, or its drain would be taken for that of theirs.</summary>
    private void JoinTurn(Ball ball)
    {
        if (!ball.IsInTurn)
        {
            ball.Duty = ledger.Turn == TurnState.Live ? Duty.InPlay : Duty.Spare;
        }
    }
}
