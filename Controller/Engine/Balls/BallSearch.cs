using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Controller.Engine.Balls;

/// <summary>Shakes the playfield when a loose ball has gone quiet, and in the end has it written off.</summary>
internal sealed class BallSearch
{
    private static readonly TimeSpan WatchInterval = 1.Seconds();
    private static readonly TimeSpan StepInterval = 250.Ms();
    private static readonly TimeSpan RoundInterval = 8.Seconds();
    private static readonly TimeSpan LeastCradle = 1.Seconds();

    /// <summary>After this long, an excuse for the silence is more likely a stuck switch than a patient player.</summary>
    private static readonly TimeSpan LongestExcuse = 600.Seconds();

    /// <summary>One switch that goes on and on with no other in between is faulty, and no sign of a ball.</summary>
    private static readonly TimeSpan LongestSolo = 120.Seconds();

    private readonly BallKeeper _keeper;
    private readonly MechanismSet _mechanisms;
    private readonly PlayParts _parts;
    private readonly TimeSpan _patience;
    private readonly int _rounds;
    private readonly List<Action> _steps = [];
    private readonly Alarm _watch;
    private readonly Alarm _next;
    private TimeSpan _seenAt;
    private TimeSpan _excusedAt;
    private TimeSpan _soloSince;
    private Switch? _soloist;
    private int _round;
    private int _step;

    public BallSearch(GameConfig? game, BallKeeper keeper, MechanismSet mechanisms, PlayParts parts)
    {
        (_keeper, _mechanisms, _parts) = (keeper, mechanisms, parts);
        (_patience, _rounds) = (game?.BallSearch ?? Time.Never, game?.SearchRounds ?? 1);
        (_watch, _next) = (parts.Clock.CreateAlarm(Watch), parts.Clock.CreateAlarm(TakeStep));
        _steps.AddRange(mechanisms.Kickers.Select(kicker => Pulse(kicker.Coil, [kicker.Switch])));
        _steps.AddRange(
            keeper.Devices.Select<BallDevice, Action>(device => () => device.Ejector.Shake(_round, isLast: _round == _rounds))
        );
        _steps.AddRange(mechanisms.DropBanks.Select<DropBank, Action>(bank => () => bank.Shake(_round)));
        _steps.AddRange(mechanisms.Diverters.Select<Diverter, Action>(diverter => diverter.Shake));
        _steps.AddRange(parts.Coils.Where(coil => coil.Label.Tags.Contains("ball_search")).Select(coil => Pulse(coil, [])));
    }

    public bool IsRunning => _round > 0;

    /// <summary>Only a game needs its balls. Between games a hand may be in the machine.</summary>
    public void WatchFor(bool isGameOn)
    {
        _watch.SetAfter(isGameOn ? WatchInterval : Time.Never);
        Stop();
    }

    public void NoteBall()
    {
        (_seenAt, _soloist) = (_parts.Now, null);
        Stop();
    }

    public void NoteHit(Switch hit)
    {
        if (hit != _soloist || _parts.Now - _soloSince < LongestSolo)
        {
            _soloSince = hit == _soloist ? _soloSince : _parts.Now;
            NoteBall();
            _soloist = hit;
        }
    }

    public void Start()
    {
        if (!IsRunning)
        {
            (_round, _step) = (1, 0);
            _parts.Log.Info("searching for a ball");
            _parts.Events.Post("ball_search_started");
            _next.SetAfter(TimeSpan.Zero);
        }
    }

    private void Stop()
    {
        if (IsRunning)
        {
            _round = 0;
            _next.Cancel();
            _parts.Events.Post("ball_search_ended");
        }
    }

    private Action Pulse(Coil coil, IReadOnlyList<Switch> shakes)
    {
        var pulse = new QueuedPulse(coil) { Shakes = shakes, IsStillWanted = () => IsRunning };
        return () => _parts.Pulses.Add(pulse);
    }

    private void Watch()
    {
        _watch.SetAfter(WatchInterval);
        if (_keeper.Ledger.Loose == 0)
        {
            _seenAt = _parts.Now;
        }
        else if (_parts.Now - _seenAt < LongestExcuse && IsSilenceExcused())
        {
            _excusedAt = _parts.Now;
            Stop();
        }
        else if (_parts.Now - Time.Max(_seenAt, _excusedAt) >= _patience)
        {
            Start();
        }
    }

    private bool IsSilenceExcused()
    {
        foreach (var flipper in _mechanisms.Flippers)
        {
            if (
                flipper is { IsArmed: true, Switch.IsActive: true }
                && _parts.Gate.Clock.Now - flipper.Switch.ChangedAt >= LeastCradle
            )
            {
                return true;
            }
        }

        for (var index = 0; index < _mechanisms.Magnets.Count; index++)
        {
            if (_mechanisms.Magnets[index].IsGrabbing)
            {
                return true;
            }
        }

        return _keeper.Ledger.Count(static ball =>
                ball.MayBeInUnseenLane || (ball.Duty == Duty.Serving && ball.Device is { Config.WaitsForPlayer: true })
            ) > 0;
    }

    private void TakeStep()
    {
        if (_step < _steps.Count)
        {
            _steps[_step++]();
            _next.SetAfter(StepInterval);
        }
        else if (_step == _steps.Count)
        {
            _step++;
            _next.SetAfter(RoundInterval);
        }
        else if (_round < _rounds)
        {
            (_round, _step) = (_round + 1, 0);
            _next.SetAfter(TimeSpan.Zero);
        }
        else
        {
            NoteBall();
            _keeper.WriteOffLooseBalls();
        }
    }
}
