using System.Collections.Concurrent;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Simulation.Soak;

/// <param name="Failure">Null if the game passed.</param>
/// <param name="Length">In virtual time.</param>
/// <param name="Trail">The last events and log lines, oldest first.</param>
public sealed record SoakResult(
    int Seed,
    string? Failure,
    TimeSpan Length,
    IReadOnlyList<long> Scores,
    IReadOnlyList<string> Trail
);

/// <summary>Puts rules on a game's machine. Any error that they log fails the game.</summary>
public delegate IDisposable? StartRules(Machine machine, int seed);

/// <summary>
/// One random game on a machine that has just been switched on, with bounce and failures. Its seed alone decides it.
/// </summary>
public sealed class SoakGame
{
    private const int TrailLength = 30;
    private const int MostStepsInALook = 50_000;
    private const long MostBalls = 5;
    private static readonly TimeSpan LookInterval = 100.Ms();
    private static readonly TimeSpan LongestGame = 3600.Seconds();

    private readonly SimulatedMachine _simulation;
    private readonly BallInspector _balls;
    private readonly CoilInspector[] _coils;
    private readonly Queue<string> _trail = [];
    private long[] _scores = [];
    private string? _failure;
    private bool _isOver;

    private SoakGame(SimulatedMachine simulation)
    {
        (_simulation, _balls) = (simulation, new BallInspector(simulation));
        var flipperCoils = Machine
            .Config.Rules.Select(rule => rule.Wiring)
            .OfType<FlipperWiring>()
            .SelectMany(rule => rule.Coils)
            .ToHashSet();
        _coils =
        [
            .. Machine.Coils.Select(coil => new CoilInspector(
                coil.Wiring,
                flipperCoils.Contains(coil.Wiring),
                simulation.Hardware.Pin<ICoilPin>(coil.Index)
            )),
        ];
        Machine.Log.Written += line =>
        {
            Note(line.Message);
            _failure ??= line.Severity == Severity.Error ? line.Message : null;
        };
        Machine.Events.Raised += happened =>
        {
            // Sounds and messages would crowd out what the balls did.
            if (happened.Name is not ("sound_started" or "sound_stopped" or "display_started" or "display_stopped"))
            {
                Note($"{happened.Name} {string.Join(", ", happened.Arguments)}");
            }

            _failure ??= _balls.Inspect(happened);
            _scores = happened.Name == "game_ended" ? [.. Machine.Game!.Players.Select(player => player.Score)] : _scores;
            _isOver |= happened.Name == "attract_started" && Machine.Game!.Number > 0;
        };
    }

    private Machine Machine => _simulation.Machine;

    /// <summary>The machine's own rules, read once for all games.</summary>
    public static StartRules LuaRules(MachineConfig config)
    {
        var files = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder);
        return (machine, seed) =>
        {
            var rules = new RulesHost(machine, new RulesOptions { Seed = seed });
            rules.Load(files);
            return rules;
        };
    }

    /// <summary>
    /// Plays games with the seeds from <paramref name="firstSeed"/> up, on every core, and gives their results in order.
    /// </summary>
    public static IEnumerable<SoakResult> PlayMany(MachineConfig config, int firstSeed, int games, StartRules startRules) =>
        Partitioner
            .Create(Enumerable.Range(0, games), EnumerablePartitionerOptions.NoBuffering)
            .AsParallel()
            .AsOrdered()
            .WithMergeOptions(ParallelMergeOptions.NotBuffered)
            .Select(game => Play(config, unchecked(firstSeed + game), startRules));

    public static SoakResult Play(MachineConfig config, int seed, StartRules startRules)
    {
        if (config.Game is null)
        {
            return new SoakResult(seed, "machine.yaml has no game section, so there is no game to play", TimeSpan.Zero, [], []);
        }

        using var simulation = new SimulatedMachine(
            config,
            new SimulationOptions
            {
                Seed = seed,
                Bounce = true,
                Failures = true,
            },
            new PlayOptions { Seed = seed }
        );
        var game = new SoakGame(simulation);
        simulation.Machine.Data.Settings.Set("balls", Math.Min(config.Game.Balls, MostBalls));
        using var rules = startRules(simulation.Machine, seed);
        simulation.Player = new RandomPlayer(simulation, ~seed) { WedgesBalls = true };
        game.Run();
        return new SoakResult(seed, game._failure, simulation.Now, game._scores, [.. game._trail]);
    }

    private void Run()
    {
        while (_failure is null && !_isOver)
        {
            var steps = _simulation.MachineSteps;
            _simulation.RunFor(LookInterval);
            _failure ??=
                _simulation.MachineSteps - steps > MostStepsInALook
                    ? "the loop never rests: something asks for a step all the time"
                    : Inspect();
        }
    }

    private string? Inspect()
    {
        foreach (var coil in _coils)
        {
            if (coil.Inspect(_simulation.Now) is { } fault)
            {
                return fault;
            }
        }

        return _simulation.Hardware.Abuses.FirstOrDefault() is { } abuse ? $"a board was abused: {abuse}"
            : Machine.Failure is { } failure ? failure.Message
            : _simulation.Now >= LongestGame ? DescribeHang(Machine.Game!)
            : _simulation.IsSettled ? _balls.Inspect()
            : null;
    }

    private string DescribeHang(GameFlow game) =>
        $"the game had not ended after {LongestGame.Text()}: it was at {Values.Word(game.Phase)} on ball {game.Ball}, "
        + $"with balls at {string.Join(", ", _simulation.Balls.Places)}";

    private void Note(string what)
    {
        if (_failure is null)
        {
            _trail.Enqueue($"{_simulation.Now.TotalSeconds,9:0.000}s {what.TrimEnd()}");
            if (_trail.Count > TrailLength)
            {
                _trail.Dequeue();
            }
        }
    }
}
