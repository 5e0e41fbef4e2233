using System.CommandLine;
using Backbox.Controller.Cli.Guarding;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Commands;

internal static class SafeCommand
{
    /// <summary>A controller, then perhaps its guardian, and one to spare.</summary>
    private const int MostHolders = 3;

    private static readonly TimeSpan PatienceWithHolder = 3.Seconds();

    public static Command Create()
    {
        var command = new Command(
            "safe",
            "Turn every output off, from any state. A Backbox that holds the ports is asked to stop first."
        )
        {
            MachineArgument.Machine,
            MachineArgument.Ports,
        };
        command.SetAction(parsed =>
            Run(parsed.GetRequiredValue(MachineArgument.Machine), parsed.GetValue(MachineArgument.Ports) ?? [])
        );
        return command;
    }

    private static int Run(string machine, string[] ports)
    {
        if (Load(machine) is not { } config)
        {
            Output.Messages.Line(Severity.Error, "the boards cannot be found until that is mended; switch the coil power off");
            return ExitCode.Problem;
        }

        using var signals = new Signals(() => { });
        var result = ShutOff.Run(config, ports);
        for (var asked = 0; asked < MostHolders && result.HolderId is { } holder; asked++)
        {
            Output.Messages.Line($"Asking the Backbox with process id {holder} to stop.");
            if (!Posix.End(holder, PatienceWithHolder))
            {
                Output.Messages.Line(
                    Severity.Error,
                    $"process {holder} belongs to another user; run this as that user or as root"
                );
                break;
            }

            result = ShutOff.Run(config, ports);
        }

        foreach (var board in result.Boards)
        {
            Output.Results.Line(
                board.IsConfirmedOff ? Severity.Info : Severity.Error,
                $"platform \"{board.Name}\" {(board.IsConfirmedOff ? "is off." : $"was not reached: {board.Status}")}"
            );
        }

        return result.Unreached.Count == 0 ? ExitCode.Done : ExitCode.Problem;
    }

    /// <summary>A typo among the switches must not keep a coil burning.</summary>
    private static MachineConfig? Load(string machine)
    {
        var (problems, boardProblems) = (new Problems(), new Problems());
        var config = MachineArgument.Check(machine, problems, withRules: false);
        if (!problems.HasErrors)
        {
            return config;
        }

        config = MachineLoader.LoadBoardsOnly(machine, KnownPlatforms.All, boardProblems);
        if (boardProblems.HasErrors)
        {
            return MachineArgument.Load(machine, withRules: false);
        }

        Output.Messages.Line(Severity.Warning, "the machine has errors (see \"backbox check\"), so only its platforms were read");
        return config;
    }
}
