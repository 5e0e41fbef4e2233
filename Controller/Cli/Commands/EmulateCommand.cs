using System.CommandLine;
using Backbox.Controller.Cli.Emulating;
using Backbox.Controller.Cli.Hosting;

namespace Backbox.Controller.Cli.Commands;

internal static class EmulateCommand
{
    public static Command Create()
    {
        var command = new Command(
            "emulate",
            "Serve a machine's emulated boards on pseudo-terminals and loopback ports, for any host."
        )
        {
            MachineArgument.Machine,
        };
        command.SetAction(parsed =>
        {
            if (MachineArgument.Load(parsed.GetRequiredValue(MachineArgument.Machine), withRules: false) is not { } config)
            {
                return ExitCode.Problem;
            }

            using var stop = new CancellationTokenSource();
            using var signals = new Signals(stop.Cancel);
            using var boards = new ServedBoards(config);
            new EmulatorConsole(config, boards).Run(stop.Token);
            return boards.Hardware.Abuses.Any() ? ExitCode.Problem : ExitCode.Done;
        });
        return command;
    }
}
