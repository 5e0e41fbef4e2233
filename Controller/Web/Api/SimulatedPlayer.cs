using System.Net;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Web.Api;

/// <summary>The commands that stand in for hands and balls, which only a simulation has.</summary>
internal sealed class SimulatedPlayer(Machine machine, IWebSimulation simulation)
{
    /// <summary>
    /// A key's press and release can arrive together, and a card must have time to see the one before the other.
    /// </summary>
    private static readonly TimeSpan ShortestPress = 25.Ms();

    private readonly Dictionary<Switch, (Alarm Release, TimeSpan Earliest)> _presses = [];

    /// <summary>Returns null, or why it was not done.</summary>
    public string? Apply(Command command)
    {
        switch (command.Verb)
        {
            case Verb.Start:
                return Start();
            case Verb.Plunge:
                return simulation.Plunge() ? null : "no ball is waiting at a plunger";
            case Verb.Drain:
                return simulation.Drain() ? null : "no ball is on the playfield";
            case Verb.AutoPlay when command.Value == "on" && machine.IsAtBench:
                return "the bench is in use";
            case Verb.AutoPlay:
                simulation.IsAutoPlaying = command.Value == "on";
                break;
            case Verb.Hit:
                simulation.Hit(Operator.Find(machine.Switches, command.Target).Name);
                break;
            case Verb.Close or Verb.Open:
                Press(Operator.Find(machine.Switches, command.Target), command.Verb == Verb.Close);
                break;
            case Verb.Plug or Verb.Unplug:
                simulation.SetPlugged(FindBoard(command.Target), command.Verb == Verb.Plug);
                break;
            case Verb.Reset:
                simulation.Restart(FindBoard(command.Target));
                break;
        }

        return null;
    }

    private string? Start()
    {
        if (machine.Game is not { } game)
        {
            return "machine.yaml has no game";
        }

        if (game is { Credits: { IsFreePlay: false, Count: 0 } } and ({ Phase: GamePhase.Attract } or { Ball: 1 }))
        {
            machine.Operator.AddCredits(1);
        }

        if (machine.Config.Game!.StartButton is { } button && machine is { IsReady: true, IsAtBench: false })
        {
            simulation.Hit(button.Name);
            return null;
        }

        return game.IsRunning ? machine.Operator.AddPlayer() : machine.Operator.StartGame();
    }

    private void Press(Switch pressed, bool isDown)
    {
        var (release, earliest) = _presses.GetValueOrDefault(pressed);
        release ??= machine.Clock.CreateAlarm(() => simulation.Bench.SetActive(pressed.Index, false));
        _presses[pressed] = (release, isDown ? machine.Clock.Now + ShortestPress + pressed.Config.Debounce : earliest);
        release.SetAt(isDown ? Time.Never : earliest);
        if (isDown)
        {
            simulation.Bench.SetActive(pressed.Index, true);
        }
    }

    private int FindBoard(string name)
    {
        var names = machine.Boards.Select(board => board.Name).ToList();
        return names.IndexOf(name) is >= 0 and var index
            ? index
            : throw new RefusedException(
                HttpStatusCode.NotFound,
                $"there is no platform \"{Spelling.Shorten(name)}\"{Spelling.Suggest(name, names)}"
            );
    }
}
