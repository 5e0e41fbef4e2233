using System.CommandLine;
using Backbox.Controller.Cli.Hosting;

namespace Backbox.Controller.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var command = new Command("demo", "Play the built-in demo machine, on emulated boards.");
        RunCommand.Options.ToList().ForEach(command.Add);
        command.SetAction(
            async (parsed, _) =>
            {
                var folder = Directory.CreateTempSubdirectory("backbox-demo-");
                try
                {
                    BuiltInMachine.Demo.WriteTo(folder.FullName);
                    return await MachineHost.Run(folder.FullName, RunCommand.ReadOptions(parsed) with { IsSimulated = true });
                }
                finally
                {
                    folder.Delete(recursive: true);
                }
            }
        );
        return command;
    }
}
