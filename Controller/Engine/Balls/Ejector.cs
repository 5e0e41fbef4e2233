using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls;

/// <summary>Fires a device's coil when a ball should leave and the way is clear, and gives up when that keeps failing.</summary>
internal sealed class Ejector
{
    /// <summary>
    /// In multiball, a ball shot in just after an eject looks like a failure, so such a one counts for only a third.
    /// </summary>
    private const int StrikesForFailure = 3;

    private readonly BallDevice _device;
    private readonly BallKeeper _keeper;
    private readonly PlayParts _parts;
    private readonly QueuedPulse? _kick;
    private readonly QueuedPulse? _searchKick;
    private readonly Alarm _delay;
    private readonly Alarm _holdOver;
    private TimeSpan _kickedAt = Time.LongAgo;
    private int _failures;
    private int _strikes;

    public Ejector(BallDevice device, BallKeeper keeper, PlayParts parts)
    {
        (_device, _keeper, _parts) = (device, keeper, parts);
        _delay = parts.Clock.CreateAlarm(keeper.ReviewSoon);
        _holdOver = parts.Clock.CreateAlarm(() => _kick!.Coil.Release());
        _kick = CreateKick(() => Ready() is not null, BookKick, givenUp: () => NoteFailure(mayBeAnotherBall: false));
        _searchKick = CreateKick(() => keeper.IsSearching && IsQuiet(device), NoteKick, givenUp: null);
    }

    public bool IsStuck => _strikes >= Config.MaxAttempts * StrikesForFailure;

    /// <summary>A ball that leaves now was most likely knocked out by the coil.</summary>
    public bool HasJustKicked => _parts.Now - _kickedAt <= Config.EjectTimeout + Config.Settle;

    /// <summary>A ball is going to be ejected without anyone's help.</summary>
    public bool HasWork => _kick is not null && !IsStuck && Next() is { } ball && RouteOf(ball) is { } route && HasRoom(route.To);

    private BallDeviceConfig Config => _device.Config;

    public bool WantsOut(Ball ball) =>
        ball.Order is not null
        || (
            _keeper.IsAutomatic
            && ball.Duty switch
            {
                Duty.Locked => false,
                Duty.Spare => Config.Role != BallRole.Trough,
                Duty.Serving => ball.IsAutoLaunched || !Config.WaitsForPlayer,
                _ => true,
            }
        );

    public void Review()
    {
        if (Next() is { } ball && RouteOf(ball)?.To is { } target && !HasRoom(target))
        {
            MakeRoom(ball, target);
        }

        if (_kick is not null && Ready() is not null)
        {
            _kick.Length = (_device.Counter.IsJammed ? Config.JamPulse : null)
                ?? (_failures > 0 ? Config.RetryPulse : null)
                ?? _kick.Coil.Wiring.Pulse;
            _parts.Pulses.Add(_kick);
        }
    }

    public void NoteArrival()
    {
        _delay.SetAfter(Config.EjectDelay);
        if (IsStuck)
        {
            Forgive();
        }
    }

    public void NoteSuccess()
    {
        Forgive();
        foreach (var own in _device.Counter.Switches)
        {
            own.StopIgnoring();
        }
    }

    public void Forgive() => (_failures, _strikes) = (0, 0);

    /// <summary>
    /// A new game needs the trough and the plunger. Any other device gets one attempt, so as not to hold it up.
    /// </summary>
    public void TryAgain()
    {
        var isSuspect = IsStuck && Config.Role is (BallRole.None or BallRole.Lock);
        (_failures, _strikes) = (0, isSuspect ? (Config.MaxAttempts - 1) * StrikesForFailure : 0);
    }

    public void NoteFailure(bool mayBeAnotherBall)
    {
        (_failures, _strikes) = (_failures + 1, _strikes + (mayBeAnotherBall ? 1 : StrikesForFailure));
        _parts.Events.Post("eject_failed", _device, _failures);
        if (IsStuck)
        {
            var cause =
                Config.JamSwitch is { } jam && _parts.Switch(jam).IsActive
                    ? $"A ball is on its jam switch \"{jam.Name}\""
                    : "Look for a jammed ball, a weak coil or a stuck switch";
            _parts.Log.Error($"{_device} has given up after {_failures} failed ejects. {cause}.");
            _parts.Events.Post("ball_device_stuck", _device);
        }

        _keeper.ReviewSoon();
    }

    /// <summary>
    /// Kicks a device that seems empty. From the second round, also one whose last ball may lie on a dead jam switch. In the
    /// last, also a full lock, behind which one more ball may be queuing.
    /// </summary>
    public void Shake(int round, bool isLast)
    {
        var mayBeJammed =
            round > 1
            && Config.JamSwitch is not null
            && _keeper.Ledger.Balls.Exists(ball =>
                ball is { IsLoose: true, Duty: Duty.Serving or Duty.Launched } && ball.LastTrip?.From == _device
            );
        var mayBeOverfull =
            isLast && Config is { Role: BallRole.Lock, Switches.Count: > 1 } && _device.LockedCount == Config.Capacity;
        if (_searchKick is not null && (_device.Count == 0 || mayBeJammed || mayBeOverfull))
        {
            _searchKick.Length = (mayBeJammed ? Config.JamPulse : null) ?? _searchKick.Coil.Wiring.Pulse;
            _parts.Pulses.Add(_searchKick);
        }
    }

    private static bool HasRoom(BallDevice? target) => target is null || target.Count < target.Config.Capacity;

    private QueuedPulse? CreateKick(Func<bool> isWanted, Action fired, Action? givenUp) =>
        Config.Coil is not { } coil
            ? null
            : new QueuedPulse(_parts.Coil(coil))
            {
                IsHold = Config.EjectHold is not null,
                IsStillWanted = isWanted,
                Shakes = _device.Counter.Switches,
                Fired = fired,
                GivenUp = givenUp,
            };

    private Ball? Next() =>
        _device
            .Balls.Where(WantsOut)
            .MinBy(ball =>
                ball.Order is not null ? 0
                : ball.IsInTurn ? 1
                : 2
            );

    /// <summary>A spare ball may go on to a trough that is itself stuck.</summary>
    private Route? RouteOf(Ball ball) =>
        ball.Order
        ?? _device.Routes.FirstOrDefault(_device.IsOpen)
        ?? (Config.Role == BallRole.Outhole ? _device.Routes[0] : null);

    /// <summary>With a ball coming in while one goes out, an unchanged count could mean either both or neither.</summary>
    private bool IsQuiet(BallDevice device) =>
        device.Counter.IsSettled
        && _keeper.Ledger.Surplus(device) == 0
        && !_keeper.Ledger.TripsFrom(device).Any()
        && !_keeper.Ledger.TripsTo(device).Any();

    private Ball? Ready() =>
        !IsStuck
        && !_delay.IsSet
        && !_holdOver.IsSet
        && !_device.Holds.IsHeld
        && Next() is { } ball
        && RouteOf(ball) is { } route
        && IsQuiet(_device)
        && (route.To is null || (IsQuiet(route.To) && HasRoom(route.To)))
            ? ball
            : null;

    /// <summary>
    /// Balls are all alike, so one that is resting further on can take over the errand of one that cannot get past it.
    /// </summary>
    private void MakeRoom(Ball ball, BallDevice target)
    {
        if (!ball.IsInTurn || target.Balls.Any(each => each.IsInTurn))
        {
            return;
        }

        // After a tilt the turn takes on no more balls, and need not wait for this one.
        var isLive = _keeper.Ledger.Turn == TurnState.Live;
        if (isLive && target.Balls.MinBy(each => each.Duty) is { } resting)
        {
            (resting.Duty, resting.IsAutoLaunched) = (ball.Duty, ball.IsAutoLaunched);
        }

        ball.Duty = isLive && !Config.IsHome ? ball.Duty : Duty.Spare;
        _keeper.ReviewSoon();
    }

    private void BookKick()
    {
        var ball = Next()!;
        var trip = new Trip(
            _device,
            RouteOf(ball)!.To,
            TripCause.Kick,
            _parts.Now + Config.EjectTimeout + (Config.EjectHold ?? TimeSpan.Zero)
        )
        {
            MayEndAtHome = Config.Role == BallRole.Outhole,
        };
        ball.Leave(trip);
        NoteKick();

        // A ball that falls back has not been shot in again.
        foreach (var own in _device.Counter.Switches)
        {
            own.IgnoreFor(trip.Deadline - _parts.Now);
        }

        _keeper.Steer(trip);
        _parts.Events.Post("ball_ejecting", _device, _failures + 1);
        _keeper.ReviewSoon();
    }

    private void NoteKick()
    {
        _kickedAt = _parts.Now;
        _device.Counter.NoteKick();
        if (Config.EjectHold is { } time)
        {
            _holdOver.SetAfter(time);
            _delay.SetAfter(time + Config.Settle);
        }
    }
}
