using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Simulation.Testing;

namespace Backbox.Controller.Cli.Commands;

internal static class TestCommand
{
    private static readonly Option<int> Seed = new("--seed") { Description = "Decides all that is left to chance. [default: 0]", HelpName = "N" };

    public static Command Create()
    {
        var command = new Command("test", "Run the machine's Lua tests in virtual time, with no hardware.") { MachineArgument.Machine, Seed };
        command.SetAction(parsed => MachineArgument.Load(parsed.GetRequiredValue(MachineArgument.Machine)) is { } config
            ? RunTests(config, parsed.GetValue(Seed))
            : Conclude(0, 1));
        return command;
    }

    private static int RunTests(MachineConfig config, int seed)
    {
        var (passed, failed) = (0, 0);
        foreach (var result in TestRunner.Run(config, seed))
        {
            var title = result.Name == "" ? result.File : $"{result.File}: {result.Name}";
            Output.Results.Line($"{(result.Failure is null ? "ok  " : "FAIL")} {title}");
            if (result.Failure is null)
            {
                passed++;
                continue;
            }

            failed++;
            foreach (var line in result.Log.Prepend(result.Failure))
            {
                Output.Results.Line($"     {line}");
            }
        }

        if (passed + failed == 0)
        {
            Output.Messages.Line($"There are no tests. They go in {Path.Combine(config.Folder, "tests")}, as files that end in .lua.");
        }

        return Conclude(passed, failed);
    }

    private static int Conclude(int passed, int failed)
    {
        Output.Results.Line($"{passed} passed, {failed} failed");
        return failed == 0 ? ExitCode.Done : ExitCode.Problem;
    }
}
