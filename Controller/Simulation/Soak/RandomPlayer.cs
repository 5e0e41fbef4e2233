using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Controller.Simulation.Balls;

namespace Backbox.Controller.Simulation.Soak;

/// <summary>
/// Plays one game after another by chance, with the buttons and the balls, seeing no more than a person would. Make it a
/// simulation's <see cref="SimulatedMachine.Player"/>.
/// </summary>
public sealed class RandomPlayer
{
    /// <summary>By then it lets every ball drain, so that only a fault can keep a game going.</summary>
    private static readonly TimeSpan Stamina = 600.Seconds();

    private readonly SimulatedMachine _simulation;
    private readonly Random _chance;
    private readonly IReadOnlyList<SwitchWiring> _targets;
    private readonly string[] _holes;
    private TimeSpan _due;
    private TimeSpan _gameBegan;
    private TimeSpan _wedgedUntil;
    private int _players;
    private int _shovesLeft;

    public RandomPlayer(SimulatedMachine simulation, int seed)
    {
        (_simulation, _chance) = (simulation, new Random(seed));
        _targets =
        [
            .. PlayfieldSwitches.Of(Config).Where(each => !Config.BallDevices.Any(device => device.ConfirmSwitch == each)),
        ];
        _holes =
        [
            .. Config.BallDevices.Where(device => device.Role is BallRole.None or BallRole.Lock).Select(device => device.Name),
        ];
    }

    /// <summary>Now and then a ball gets stuck, for a moment or until well after it is written off.</summary>
    internal bool WedgesBalls { get; init; }

    private MachineConfig Config => _simulation.Machine.Config;

    private BallModel Balls => _simulation.Balls;

    private OperatorActions Operator => _simulation.Machine.Operator;

    /// <summary>Returns when it next does something.</summary>
    internal TimeSpan Step(TimeSpan now)
    {
        if (now >= _due)
        {
            // A pause now and then lets everything come to rest.
            _due = now + (Sometimes(0.04) ? 3.Seconds() : _chance.Next(80, 400).Ms());
            if (_simulation.Machine.IsReady)
            {
                Act(_simulation.Machine.Game, now);
            }
        }

        return _due;
    }

    private bool Sometimes(double odds) => _chance.NextDouble() < odds;

    private T Any<T>(IReadOnlyList<T> choices) => choices[_chance.Next(choices.Count)];

    private void Act(GameFlow? game, TimeSpan now)
    {
        if (now >= _wedgedUntil)
        {
            Balls.Dislodge();
        }

        if (_shovesLeft > 0 && Config.Game?.TiltSwitch is { } bob && Sometimes(0.5))
        {
            _shovesLeft--;
            Balls.Hit(bob.Name);
        }

        if (game is null)
        {
            HitTarget();
            return;
        }

        WorkButtons(game, now);
        var canFlip = game.Turn.IsLive && now - _gameBegan < Stamina;
        if (Balls.OnPlayfield > 0)
        {
            MoveBall(canFlip, now);
        }
        else if (game.Turn.IsLive && !_simulation.Machine.Balls.Devices.Any(device => device.Config.Role == BallRole.Trough))
        {
            PlayWithNoBall();
        }

        if (game.Turn.IsLive && Sometimes(0.25))
        {
            Balls.Plunge(byHand: Sometimes(0.5));
        }
    }

    private void WorkButtons(GameFlow game, TimeSpan now)
    {
        if (game.Phase == GamePhase.Attract)
        {
            (_gameBegan, _players) = (now, Math.Min(Sometimes(0.6) ? 1 : _chance.Next(2, 5), Config.Game!.MaxPlayers));
            PayAndPress(game, Operator.StartGame);
        }
        else if (game is { IsRunning: true, Ball: 1 } && game.Players.Count < _players && Sometimes(0.3))
        {
            PayAndPress(game, Operator.AddPlayer);
        }
        else if (game.Phase == GamePhase.Initials && Sometimes(0.4))
        {
            Press(Config.Game!.StartButton, () => Operator.EnterInitials("BOT"));
        }
        else if (_simulation.Machine.Flippers is { Count: > 0 } flippers && Sometimes(0.3))
        {
            Balls.Tap(Any(flippers).Switch.Config.Wiring, (Sometimes(0.05) ? 2000 : _chance.Next(30, 250)).Ms());
        }
    }

    private void PayAndPress(GameFlow game, Func<string?> withNoButton)
    {
        if (game.Credits is { IsFreePlay: false, Count: 0 })
        {
            Press(Config.Game!.CoinSwitches is [var slot, ..] ? slot : null, () => Operator.AddCredits(1));
        }
        else
        {
            Press(Config.Game!.StartButton, () => withNoButton());
        }
    }

    private void Press(SwitchWiring? button, Action withNoButton)
    {
        if (button is null)
        {
            withNoButton();
        }
        else
        {
            Balls.Hit(button.Name);
        }
    }

    private void MoveBall(bool canFlip, TimeSpan now)
    {
        if (Sometimes(canFlip ? 0.018 * Balls.OnPlayfield : 0.3))
        {
            Balls.Drain();
        }
        else if (_holes.Length > 0 && Sometimes(0.08))
        {
            Balls.Shoot(Any(_holes));
        }
        else if (canFlip && Sometimes(0.002))
        {
            _shovesLeft = _chance.Next(1, 12);
        }
        else if (WedgesBalls && canFlip && Balls.Wedged == 0 && Sometimes(0.001))
        {
            Balls.Wedge();
            _wedgedUntil = now + _chance.Next(5, 120).Seconds();
        }
        else
        {
            HitTarget();
        }
    }

    private void PlayWithNoBall()
    {
        HitTarget();
        if (Sometimes(0.02))
        {
            Operator.EndBall();
        }
    }

    private void HitTarget()
    {
        if (_targets.Count > 0)
        {
            Balls.Hit(Any(_targets).Name);
        }
    }
}
