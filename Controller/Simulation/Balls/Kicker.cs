using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>Throws a holder's ball out when its coil fires or its plunger is pulled, well or badly.</summary>
/// <param name="send">Carries a ball that got away to wherever the device leads.</param>
internal sealed class Kicker(Holder holder, Physics physics, Action<SteelBall, Holder> send)
{
    private int _mishapsInARow;
    private TimeSpan _kickedAt;

    public Queue<Mishap> Planned { get; } = [];

    private BallDeviceConfig Config => holder.Config;

    private bool IsOpenToShots => Config.Role is BallRole.None or BallRole.Lock;

    public void Kick()
    {
        var mishap =
            !holder.HasBallAtExit ? Mishap.Dud
            : Planned.TryDequeue(out var planned) ? planned
            : Draw();
        if (mishap == Mishap.Dud)
        {
            return;
        }

        var ball = Lift();
        if (mishap == Mishap.FallBack)
        {
            physics.After(physics.About(Time.Min(600.Ms(), Config.EjectTimeout / 2)), () =>
            {
                (ball.Holder, ball.IsRolling) = (holder.TurnsBallsAway ? null : holder, false);
                ball.Holder?.FallBack(ball);
            });
            return;
        }

        send(ball, holder);
        if (mishap == Mishap.TwoBalls)
        {
            physics.After(120.Ms(), SendAnother);
        }
    }

    private void SendAnother()
    {
        if (holder.HasBallAtExit)
        {
            send(Lift(), holder);
        }
    }

    private SteelBall Lift()
    {
        var ball = holder.TakeOut();
        (ball.Holder, ball.IsRolling) = (null, true);
        return ball;
    }

    /// <summary>
    /// Chance never breaks a device for good, and never does what no switch of the machine could show: behind an entrance
    /// switch that is a second ball leaving, or a failure with nothing further on to miss the ball.
    /// </summary>
    private Mishap Draw()
    {
        // A ball that is shot straight back in looks just like one that fell back, so a good kick ends the row only if it stays out.
        _mishapsInARow = IsOpenToShots && physics.Now - _kickedAt > Config.EjectTimeout + Config.Settle ? 0 : _mishapsInARow;
        var isBlind = Config.EntranceSwitch is not null;
        var wouldShow = !isBlind || Config.ConfirmSwitch is not null || !Config.To.Contains(BallDeviceConfig.Playfield);
        var mishap =
            !wouldShow || _mishapsInARow >= Math.Min(2, Config.MaxAttempts - 1) ? Mishap.None
            : physics.Fails(0.08) ? Mishap.Dud
            : physics.Fails(0.1) ? Mishap.FallBack
            : !isBlind && Config.Capacity > 1 && physics.Fails(Config.IsHome ? 0.03 : 0.2) ? Mishap.TwoBalls
            : Mishap.None;
        (_mishapsInARow, _kickedAt) = (mishap == Mishap.None && !IsOpenToShots ? 0 : _mishapsInARow + 1, physics.Now);
        return mishap;
    }
}
