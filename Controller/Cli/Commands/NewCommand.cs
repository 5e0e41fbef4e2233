using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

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
        if (!NewFolder.IsFree(folder, [.. BuiltInMachine.Starter.Files, .. EditorFiles.Generated]))
        {
            return ExitCode.Problem;
        }

        BuiltInMachine.Starter.WriteTo(folder, EditorFiles.SchemaLine);
        EditorFiles.Write(
            folder,
            MachineArgument.Check(Path.Combine(folder, MachineLoader.FileName), new Problems(), withRules: false)
        );
        var quoted = Output.ForShell(folder);
        Output.Results.Line($"Wrote {string.Join(", ", BuiltInMachine.Starter.Files)} in {folder}.");
        Output.Results.Line($"Play it with no hardware:  backbox run {quoted} --sim");
        Output.Results.Line($"Check it after each edit:  backbox check {quoted}");
        return ExitCode.Done;
    }
}
