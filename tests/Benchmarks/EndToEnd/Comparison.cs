using System.CommandLine;
using System.CommandLine.Parsing;

namespace Backbox.Tests.Benchmarks.EndToEnd;

/// <summary>
/// Runs the floor, Backbox and any other host in turn, so that all meet the same noise, and prints the medians.
/// </summary>
internal static class Comparison
{
    private static readonly Dictionary<string, Scenario> Scenarios = new()
    {
        ["stm32"] = new("One STM32 card", 0, IsBusy: false),
        ["busy"] = new("One STM32 card, 256 pixels at 30 Hz and a page attached", 0, IsBusy: true),
        ["psoc"] = new("Four PSoC cards", 4, IsBusy: false),
    };

    public static Command Create()
    {
        var runs = new Option<int>("--runs") { Description = "Runs of each host.", DefaultValueFactory = _ => 5 };
        var hits = new Option<int>("--hits") { Description = "Hits in each run.", DefaultValueFactory = _ => 300 };
        var only = new Option<string[]>("--only") { Description = "Just these scenarios." }.AcceptOnlyFromAmong([
            .. Scenarios.Keys,
        ]);
        var backbox = new Option<string>("--backbox")
        {
            Description = "The program to measure.",
            DefaultValueFactory = _ => BackboxProcess.Executable,
        };
        var other = new Option<string>("--host")
        {
            Description = "Another host's command line; {machine} stands for a copy of --machine.",
        };
        var machine = new Option<string>("--machine") { Description = "That host's config folder, with @PORT@ for the port." };
        var command = new Command(
            "latency",
            "From a switch closing to a coil firing, through a separate process on a pseudo-terminal."
        )
        {
            runs,
            hits,
            only,
            backbox,
            other,
            machine,
        };
        command.SetAction(parsed =>
        {
            foreach (
                var scenario in (parsed.GetValue(only) is [_, ..] keys ? keys : [.. Scenarios.Keys]).Select(key => Scenarios[key])
            )
            {
                string[] web = scenario.IsBusy ? ["--listen", "127.0.0.1:0"] : ["--no-web"];
                List<Host> hosts =
                [
                    new("Floor", [Environment.ProcessPath!, Floor.Verb, "{port}", "{cards}"]),
                    new("Backbox", [parsed.GetRequiredValue(backbox), "run", "{machine}", .. web]),
                ];
                if (parsed.GetValue(other) is { } line && !scenario.IsBusy)
                {
                    hosts.Add(new Host("Other", [.. CommandLineParser.SplitCommandLine(line)], parsed.GetValue(machine)));
                }

                Compare(scenario, hosts, parsed.GetValue(runs), parsed.GetValue(hits));
            }
        });
        return command;
    }

    private static void Compare(Scenario scenario, List<Host> hosts, int runs, int hits)
    {
        var results = Enumerable
            .Range(0, runs)
            .SelectMany(_ => hosts)
            .ToLookup(host => host, host => Trial.Run(scenario, host, hits));
        Console.WriteLine($"\n{scenario.Title}: medians of {runs} runs of {hits} hits\n");
        Console.WriteLine(
            "| Host | Median, ms | p99, ms | CPU, % | Memory, MB | Start, s | Missed |\n|---|---|---|---|---|---|---|"
        );
        foreach (var host in hosts)
        {
            Console.WriteLine(
                $"| {host.Name} | {Beside(host, each => each.MedianMs)} | {Beside(host, each => each.P99Ms)} "
                    + $"| {Beside(host, each => each.CpuPercent)} | {Median(host, each => each.MemoryMb):0} "
                    + $"| {Median(host, each => each.StartSeconds):0.00} | {results[host].Sum(each => each.Missed)} |"
            );
        }

        double Median(Host host, Func<Result, double> figure) => results[host].Select(figure).Order().ElementAt(runs / 2);

        string Beside(Host host, Func<Result, double> figure) =>
            $"{Median(host, figure):0.00}{(host == hosts[0] ? "" : $" ({Median(host, figure) / Median(hosts[0], figure):0.00}×)")}";
    }
}
