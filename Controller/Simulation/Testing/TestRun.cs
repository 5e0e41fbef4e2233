using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Simulation.Testing;

/// <summary>
/// A fresh simulated machine, with its rules running and one file of tests loaded. Any error in its log is a failure.
/// </summary>
internal sealed class TestRun : IDisposable
{
    private const int MostLogLines = 20;
    private static readonly TimeSpan LongestStart = 60.Seconds();

    /// <summary>For a test's last command to reach the boards, and its last events the rules.</summary>
    private static readonly TimeSpan Aftermath = 50.Ms();

    private readonly string _file;
    private readonly SimulatedMachine _simulation;
    private readonly RulesHost _rules;
    private readonly Queue<string> _log = [];
    private string? _failure;

    public TestRun(MachineConfig config, ScriptFiles files, string file, int seed)
    {
        (_file, _simulation) = (file, new SimulatedMachine(config, new SimulationOptions { Seed = seed }));
        var machine = _simulation.Machine;
        _rules = new RulesHost(machine, new RulesOptions { Seed = seed, Playfield = new TestPlayfield(_simulation) });
        machine.Log.Written += Note;
        if (
            _rules.Load(files)
            && !(
                _simulation.RunUntil(LongestStart, () => machine.IsReady && machine.Boards.All(board => board.IsReady))
                && _simulation.Settle(LongestStart)
            )
        )
        {
            _failure ??= "the simulated machine did not come to rest after it was switched on";
        }

        Names = _failure is null ? _rules.LoadTests(file) : null;
    }

    /// <summary>Null if the rules or the file failed to load.</summary>
    public IReadOnlyList<string>? Names { get; }

    public void Play(int index, TimeSpan patience)
    {
        _log.Clear();
        var test = _rules.RunTest(index);
        if (!_simulation.RunUntil(_simulation.Now + patience, () => test.IsCompleted || _failure is not null))
        {
            _failure = $"{_rules.PlaceOfTest()}: the test was still waiting here after {patience.Text()} of machine time";
        }

        _failure ??= test.Result.IsError ? test.Result.Text : null;
        _simulation.RunFor(_failure is null ? Aftermath : TimeSpan.Zero);
        _failure ??= _simulation.Hardware.Abuses.Select(abuse => $"a board was abused: {abuse}").FirstOrDefault();
    }

    public TestResult Result(string name) => new(_file, name, _failure, [.. _log]);

    public void Dispose()
    {
        _rules.Dispose();
        _simulation.Dispose();
    }

    private void Note(LogLine line)
    {
        if (line.Severity == Severity.Error)
        {
            _failure ??= line.Message;
        }
        else if (_failure is null)
        {
            _log.Enqueue($"{line.At.TotalSeconds,9:0.000}s {line.Message}");
            _ = _log.Count > MostLogLines && _log.TryDequeue(out _);
        }
    }
}
