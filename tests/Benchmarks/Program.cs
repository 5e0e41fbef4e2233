using System.CommandLine;
using Backbox.Tests.Benchmarks;
using Backbox.Tests.Benchmarks.EndToEnd;
using Backbox.Tests.Benchmarks.Micro;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;

if (args is [Floor.Verb, var port, var cards])
{
    return Floor.Run(port, int.Parse(cards));
}

var steps = new Command("steps", "One step, a Lua dispatch and a light frame, on a usual machine and on one ten times its size.");
steps.SetAction(_ =>
{
    var config = DefaultConfig
        .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessNoEmitToolchain.Instance))
        .WithArtifactsPath(Repository.PathOf("artifacts/benchmarks"));
    BenchmarkRunner.Run<StepBenchmarks>(config);
});

var day = new Command("day", "Memory over 24 simulated hours of the demo.");
day.SetAction(_ => DayOfPlay.Run());

return new RootCommand("Backbox's benchmarks.") { Comparison.Create(), steps, day }
    .Parse(args is [] ? ["latency"] : args)
    .Invoke();
