using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Simulation.Soak;
using Backbox.Controller.Simulation.Testing;

namespace Backbox.Controller.Cli.Commands;

internal static class TestCommand
{
    private static readonly Option<int> Seed = new("--seed")
    {
        Description = "Decides all that is left to chance. [default: 0]",
        HelpName = "N",
    };

    private static readonly Option<int?> Soak = new("--soak")
    {
        Description = "Play this many random games in place of the tests, with bounce and failed ejects.",
        HelpName = "GAMES",
        CustomParser = given =>
        {
            if (Values.Integer(1, 1_000_000).Parse(given.Tokens[0].Value, out var games) is { } fault)
            {
                given.AddError($"--soak: {fault}");
            }

            return games;
        },
    };

    public static Command Create()
    {
        var command = new Command("test", "Run the machine's Lua tests in virtual time, with no hardware.")
        {
            MachineArgument.Machine,
            Soak,
            Seed,
        };
        command.SetAction(parsed =>
            MachineArgument.Load(parsed.GetRequiredValue(MachineArgument.Machine)) is not { } config ? Conclude(0, 1)
            : parsed.GetValue(Soak) is { } games ? RunSoak(config, games, parsed.GetValue(Seed))
            : RunTests(config, parsed.GetValue(Seed))
        );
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
            Output.Messages.Line(
                $"There are no tests. They go in {Path.Combine(config.Folder, "tests")}, as files that end in .lua."
            );
        }

        return Conclude(passed, failed);
    }

    private static int RunSoak(MachineConfig config, int games, int firstSeed)
    {
        var (passed, failures, played) = (0, new List<string>(), TimeSpan.Zero);
        foreach (var game in SoakGame.PlayMany(config, firstSeed, games, SoakGame.LuaRules(config)))
        {
            played += game.Length;
            if (game.Failure is not { } failure)
            {
                passed++;
                continue;
            }

            Output.Results.Line($"FAIL seed {game.Seed}: {failure}");
            if (!failures.Contains(failure))
            {
                foreach (var line in game.Trail.Append($"to replay this game alone: --soak 1 --seed {game.Seed}"))
                {
                    Output.Results.Line($"     {line}");
                }
            }

            failures.Add(failure);
        }

        Output.Results.Line($"{played.TotalMinutes:0} minutes of play");
        return Conclude(passed, failures.Count);
    }

    private static int Conclude(int passed, int failed)
    {
        Output.Results.Line($"{passed} passed, {failed} failed");
        return failed == 0 ? ExitCode.Done : ExitCode.Problem;
    }
}
