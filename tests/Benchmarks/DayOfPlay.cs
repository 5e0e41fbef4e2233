using System.Diagnostics;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;
using Backbox.Controller.Simulation.Soak;
using Backbox.Platforms.Opp;

namespace Backbox.Tests.Benchmarks;

/// <summary>One machine, never restarted, played without a break. Whatever grows with time shows here.</summary>
internal static class DayOfPlay
{
    public static void Run()
    {
        var config = MachineLoader.Load(Repository.PathOf("Machines/demo"), [new OppPlatform()], new Problems());
        using var simulation = new SimulatedMachine(config);
        using var rules = new RulesHost(simulation.Machine, new RulesOptions());
        var games = 0;
        simulation.Machine.Events.Raised += raised => games += raised.Name == "game_ended" ? 1 : 0;
        var files = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder);
        var recordings = Directory.CreateTempSubdirectory("backbox-day-");
        var recorder = new Recorder(
            simulation.Machine,
            new RecorderOptions(recordings.FullName, 0, files.Texts) { WaitsForDisk = true }
        );
        rules.Load(files);
        simulation.Player = new RandomPlayer(simulation, seed: 1);
        var clock = Stopwatch.StartNew();

        Console.WriteLine("| Hour | Games | .NET heap, KB | Lua heap, KB | Working set, MB |\n|---|---|---|---|---|");
        for (var hour = 4; hour <= 24; hour += 4)
        {
            simulation.RunUntil(TimeSpan.FromHours(hour));
            Console.WriteLine(
                $"| {hour} | {games} | {GC.GetTotalMemory(true) >> 10} | {rules.BytesInUse >> 10} | {Environment.WorkingSet >> 20} |"
            );
        }

        Console.WriteLine($"{simulation.Now / clock.Elapsed:0} times real time; {rules.RecentErrors.Count} script errors.");
        recorder.Dispose();
        Console.WriteLine($"{recordings.GetFiles().Sum(file => file.Length) >> 10} KB of recordings.");
        recordings.Delete(recursive: true);
    }
}
