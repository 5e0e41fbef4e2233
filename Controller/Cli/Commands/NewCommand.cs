using System.CommandLine;
using Backbox.Controller.Cli.Terminal;

namespace Backbox.Controller.Cli.Commands;

internal static class NewCommand
{
    public static Command Create()
    {
        var folder = NewFolder.Argument();
        var command = new Command("new", "Write a small, playable machine to start from.") { folder };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(folder)));
        return command;
    }

    private static int Run(string folder)
    {
        if (!NewFolder.IsFree(folder, BuiltInMachine.Starter.Files))
        {
            return ExitCode.Problem;
        }

        BuiltInMachine.Starter.WriteTo(folder);
        var quoted = NewFolder.ForShell(folder);
        Output.Results.Line($"Wrote {string.Join(", ", BuiltInMachine.Starter.Files)} in {folder}.");
        Output.Results.Line($"Play it with no hardware:  backbox run {quoted} --sim");
        Output.Results.Line($"Check it after each edit:  backbox check {quoted}");
        return ExitCode.Done;
    }
}
