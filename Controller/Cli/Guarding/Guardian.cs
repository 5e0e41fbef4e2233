using System.Collections.Concurrent;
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

/// <summary>The second process. It listens to the controller, and turns everything off when that dies or its loop stalls.</summary>
internal static class Guardian
{
    public const string Verb = "guardian";

    /// <summary>Above the loop's, so that it runs even on one core with the loop spinning.</summary>
    public const int Priority = 30;

    /// <summary>Counted in ticks, not by the clock, so that a computer waking from sleep does not look like a stall.</summary>
    private const int SilentTicksInAStall = 16;

    private static readonly TimeSpan Tick = 25.Ms();

    /// <summary>A dying process lets go of its ports a moment after its pipes.</summary>
    private static readonly TimeSpan PatienceWithPorts = 2.Seconds();

    /// <summary>A process that is waiting for a slow disk outlasts its killing, and keeps its ports until the disk answers.</summary>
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
        using var words = new BlockingCollection<Word>();
        new Thread(() => Listen(reader.BaseStream, words)) { IsBackground = true, Name = "listener" }.Start();
        new Thread(() => Rehearse(config)) { IsBackground = true }.Start();
        Posix.AskForRealTime(Priority);
        if (Watch(words) is not { } what)
        {
            return ExitCode.Done;
        }

        if (!words.IsCompleted)
        {
            Posix.End(briefing.ControllerId, TimeSpan.Zero);
        }

        var unreached = TurnOff(config, briefing).Unreached;
        Tell(unreached.Count == 0
            ? $"Backbox {what}. Its guardian has turned every output off."
            : $"Backbox {what}, and its guardian could not reach {string.Join("; ", unreached.Select(board => $"platform \"{board.Name}\": {board.Status}"))}. "
                + "Switch the coil power off.");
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
            else if (result.HolderId is not null || !result.Unreached.Any(board => board.IsEssential)
                || clock.Elapsed - freedAt > PatienceWithPorts)
            {
                return result;
            }

            Thread.Sleep(10);
        }
    }

    /// <summary>Answers each word, so that the controller can tell that its guardian is alive.</summary>
    private static void Listen(Stream input, BlockingCollection<Word> words)
    {
        Posix.AskForRealTime(Priority);
        using var output = Console.OpenStandardOutput();
        for (var word = input.ReadByte(); word >= 0; word = input.ReadByte())
        {
            words.Add((Word)word);
            if ((Word)word == Word.Dismissed)
            {
                return;
            }

            output.WriteByte((byte)word);
        }

        words.CompleteAdding();
    }

    /// <summary>Returns what happened to the controller, or null if it ended in good order.</summary>
    private static string? Watch(BlockingCollection<Word> words)
    {
        var (last, silentTicks) = (Word.AtEase, 0);
        while (last != Word.Dismissed)
        {
            if (words.TryTake(out var word, Tick))
            {
                (last, silentTicks) = (word, 0);
            }
            else if (words.IsCompleted)
            {
                return "was killed or has crashed";
            }
            else if (last == Word.Stepping && ++silentTicks == SilentTicksInAStall)
            {
                return $"stalled for {(Tick * SilentTicksInAStall).Text()} and was ended";
            }
        }

        return null;
    }

    /// <summary>An all-off on emulated boards compiles the code now, and not while a coil is burning.</summary>
    private static void Rehearse(MachineConfig config)
    {
        Thread.Sleep(300);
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
