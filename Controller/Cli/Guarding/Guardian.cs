using System.Diagnostics;
using Backbox.Controller.Cli.Commands;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Controller.Cli.Guarding;

/// <summary>
/// The second process. It listens to the controller, and turns everything off when that dies or its loop stalls.
/// </summary>
internal static class Guardian
{
    public const string Verb = "guardian";

    /// <summary>Above the loop's, so that it runs even on one core with the loop spinning.</summary>
    public const int Priority = 30;

    /// <summary>A dying process lets go of its ports a moment after its pipes.</summary>
    private static readonly TimeSpan PatienceWithPorts = 2.Seconds();

    /// <summary>
    /// A process that is waiting for a slow disk outlasts its killing, and keeps its ports until the disk answers.
    /// </summary>
    private static readonly TimeSpan PatienceWithController = 30.Seconds();

    public static int Run()
    {
        Posix.LeaveTerminal();
        using var signals = new Signals(() => { });
        using var reader = new BinaryReader(Console.OpenStandardInput());
        Briefing briefing;
        try
        {
            briefing = Briefing.Read(reader);
        }
        catch (IOException)
        {
            return ExitCode.Problem;
        }

        var config = MachineLoader.Load(briefing.File, KnownPlatforms.All, new Problems(), briefing.Sources);
        using var listener = new Listener(reader.BaseStream);
        new Thread(() => Rehearse(config)) { IsBackground = true }.Start();
        Posix.AskForRealTime(Priority);
        if (listener.Watch() is not { } what)
        {
            return ExitCode.Done;
        }

        if (!listener.HasControllerEnded)
        {
            Posix.End(briefing.ControllerId, TimeSpan.Zero);
        }

        var unreached = TurnOff(config, briefing).Unreached;
        var why = string.Join("; ", unreached.Select(board => $"platform \"{board.Name}\": {board.Status}"));
        Tell(
            unreached.Count == 0
                ? $"Backbox {what}. Its guardian has turned every output off."
                : $"Backbox {what}, and its guardian could not reach {why}. Switch the coil power off."
        );
        return unreached.Count == 0 ? ExitCode.Done : ExitCode.Problem;
    }

    public static ShutOff TurnOff(MachineConfig config, Briefing briefing)
    {
        var (clock, freedAt) = (Stopwatch.StartNew(), TimeSpan.Zero);
        while (true)
        {
            // A holder other than the dead controller is its successor, whose own all-off comes first.
            var result = ShutOff.Run(config, briefing.Ports);
            if (result.HolderId == briefing.ControllerId && clock.Elapsed < PatienceWithController)
            {
                freedAt = clock.Elapsed;
            }
            else if (
                result.HolderId is not null
                || !result.Unreached.Any(board => board.IsEssential)
                || clock.Elapsed - freedAt > PatienceWithPorts
            )
            {
                return result;
            }

            Thread.Sleep(10);
        }
    }

    /// <summary>An all-off on emulated boards compiles the code now, and not while a coil is burning.</summary>
    private static void Rehearse(MachineConfig config)
    {
        var connector = new VirtualConnector(new EmulatedHardware(config).Ports);
        using var machine = new Machine(config, connector, play: new PlayOptions { IsBench = true });
        machine.Stop();
        for (var now = TimeSpan.Zero; !machine.IsStopped && now < ShutOff.Patience; now += 1.Ms())
        {
            connector.Step(now);
            machine.Step(now);
        }
    }

    private static void Tell(string message)
    {
        try
        {
            Output.Messages.Line(Severity.Error, message);
        }
        catch (IOException)
        {
            // The terminal has hung up.
        }
    }
}
