using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Commands;

internal static class NewCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to make.", Validators = { result => MachineArgument.RefuseEmpty(result) } };
        var command = new Command("new", "Write a small, playable machine to start from.") { folder };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(folder)));
        return command;
    }

    private static int Run(string folder)
    {
        var inTheWay = BuiltInMachine.Starter.Files.Select(file => Path.Combine(folder, file)).Prepend(folder).FirstOrDefault(File.Exists);
        if (inTheWay is not null)
        {
            Output.Messages.Line(Severity.Error, $"{inTheWay} exists already, so nothing was written; name another folder");
            return ExitCode.Problem;
        }

        BuiltInMachine.Starter.WriteTo(folder);
        var quoted = folder.All(letter => char.IsLetterOrDigit(letter) || "/\\._-:".Contains(letter)) ? folder : $"'{folder.Replace("'", "'\\''")}'";
        Output.Results.Line($"Wrote {string.Join(", ", BuiltInMachine.Starter.Files)} in {folder}.");
        Output.Results.Line($"Play it with no hardware:  backbox run {quoted} --sim");
        Output.Results.Line($"Check it after each edit:  backbox check {quoted}");
        return ExitCode.Done;
    }
}
