using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Tests.Simulation;

/// <summary>Rules that ask for everything that can be asked of balls and mechanisms, often and at awkward moments.</summary>
internal sealed class BusyRules
{
    private readonly Machine _machine;
    private readonly Random _chance;

    private BusyRules(Machine machine, int seed) => (_machine, _chance) = (machine, new Random(seed));

    public static IDisposable? Start(Machine machine, int seed)
    {
        var rules = new BusyRules(machine, seed);
        machine.Events.Raised += rules.Hear;
        machine.SwitchChanged += changed => rules.Meddle(changed.IsActive && changed.Name is ("target" or "ramp"));
        return null;
    }

    private void Hear(MachineEvent happened)
    {
        if (happened is { Name: "ball_entered", Arguments: [BallDevice { Config.Role: BallRole.None or BallRole.Lock } device] })
        {
            _ = _chance.Next(5) switch
            {
                0 or 1 => device.Lock(),
                2 => device.Eject(device.Config.To[^1]),
                _ => ReleaseLater(device.Hold()),
            };
        }
        else if (happened.Name == "ball_ending")
        {
            ReleaseLater(_machine.Game!.Hold());
            _machine.Game.Turn.AddBall();
        }
    }

    private BallAnswer ReleaseLater(Hold hold)
    {
        _machine.PlayClock.CreateAlarm(hold.Release).SetAfter(_chance.Next(2000).Ms());
        return BallAnswer.Done;
    }

    private void Meddle(bool isDue)
    {
        var game = _machine.Game!;
        if (!isDue || !game.Score(110))
        {
            return;
        }

        switch (_chance.Next(100))
        {
            case < 2:
                game.Turn.AddBall();
                break;
            case < 4:
                game.Turn.StartMultiball(3, 5.Seconds());
                break;
            case < 6:
                _machine.Balls.Devices.ToList().ForEach(device => device.Release());
                break;
            case < 12:
                _machine.Kickbacks.ToList().ForEach(kickback => kickback.IsEnabled = true);
                _machine.Mechanisms.Magnets.ToList().ForEach(magnet => magnet.IsEnabled = true);
                break;
            case 12 when _chance.Next(4) == 0:
                game.AwardExtraBall();
                break;
        }
    }
}
