using System.Collections.Concurrent;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation.Replaying;

namespace Backbox.Controller.Simulation.Testing;

/// <param name="Name">Empty if the file itself could not be loaded.</param>
/// <param name="Failure">Null if it passed. It begins with the file and line, where one is to blame.</param>
/// <param name="Log">The last lines that the machine logged during the test, oldest first.</param>
public sealed record TestResult(string File, string Name, string? Failure, IReadOnlyList<string> Log);

/// <summary>
/// Runs the builder's <c>tests/*.lua</c> in virtual time, each test on a machine that has just been switched on.
/// </summary>
public static class TestRunner
{
    private static readonly TimeSpan DefaultPatience = 600.Seconds();

    /// <summary>Uses every core, and gives the results in the order of the files and of the tests in them.</summary>
    /// <param name="patience">The machine time after which a test fails.</param>
    public static IEnumerable<TestResult> Run(MachineConfig config, int seed, TimeSpan? patience = null)
    {
        var files = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder, ScriptFiles.TestsFolder);
        var jobs = files
            .Texts.Keys.Concat(files.Faults.Keys)
            .Where(file => file.Split('/')[0] == ScriptFiles.TestsFolder)
            .SelectMany(file => JobsIn(config, files, file, seed, patience ?? DefaultPatience));
        return Partitioner
            .Create(jobs, EnumerablePartitionerOptions.NoBuffering)
            .AsParallel()
            .AsOrdered()
            .WithMergeOptions(ParallelMergeOptions.NotBuffered)
            .Select(job => job());
    }

    private static IEnumerable<Func<TestResult>> JobsIn(
        MachineConfig config,
        ScriptFiles files,
        string file,
        int seed,
        TimeSpan patience
    )
    {
        if (files.Faults.TryGetValue(file, out var fault))
        {
            return [() => new TestResult(file, "", $"{file} {fault}", [])];
        }

        if (TestAppendix.IsIn(files.Texts[file]))
        {
            return RecordedTest.JobsIn(config, files, file);
        }

        using var survey = new TestRun(config, files, file, seed);
        var failure = survey.Result("");
        return survey.Names is null
            ? [() => failure]
            : survey.Names.Select<string, Func<TestResult>>(
                (name, index) =>
                    () =>
                    {
                        using var run = new TestRun(config, files, file, seed);
                        run.Play(index, patience);
                        return run.Result(name);
                    }
            );
    }
}
