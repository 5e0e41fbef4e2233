using System.CommandLine;
using System.Text;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation.Replaying;

namespace Backbox.Controller.Cli.Commands;

internal static class ReplayCommand
{
    private static readonly Argument<string> Machine = new("MACHINE")
    {
        Description = MachineArgument.Machine.Description,
        Validators = { result => MachineArgument.RefuseEmpty(result) },
    };

    private static readonly Argument<string?> Recording = new("FILE")
    {
        Description = "A recording, or a folder of them. [default: the newest in MACHINE/data/recordings]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<int?> Game = new("--game")
    {
        Description = "Only this game, by its number in the story.",
        HelpName = "N",
    };

    private static readonly Option<bool> Detail = new("--detail") { Description = "Tell of every switch, coil and score too." };

    private static readonly Option<string> Test = new("--write-test")
    {
        Description = "Write the recording to this new file, as a Lua test for \"backbox test\".",
        HelpName = "FILE.lua",
        Validators = { result => MachineArgument.RefuseEmpty(result) },
    };

    public static Command Create()
    {
        var command = new Command("replay", "Play a recording back through the rules, and show where coils or scores differ.")
        {
            Machine,
            Recording,
            Game,
            Detail,
            Test,
        };
        command.SetAction(parsed =>
        {
            try
            {
                return MachineArgument.Load(parsed.GetRequiredValue(Machine)) is { } config
                    ? Run(config, parsed)
                    : ExitCode.Problem;
            }
            catch (RecordingException error)
            {
                Output.Messages.Line(Severity.Error, error.Message);
                return ExitCode.Problem;
            }
        });
        return command;
    }

    private static int Run(MachineConfig config, ParseResult parsed)
    {
        var testFile = parsed.GetValue(Test);
        if (Path.Exists(testFile))
        {
            throw new RecordingException($"{testFile} exists already, and is left as it is; choose another name");
        }

        var run = RecordedRun.Open(parsed.GetValue(Recording) ?? Path.Combine(config.Folder, "data", RecordingFolder.Name));
        var stretch = run.Choose(parsed.GetValue(Game));
        Output.Results.Line(
            $"Recorded from {run.Header.WallClock:yyyy-MM-dd HH:mm:ss}. Times are seconds since Backbox started."
        );
        List<StoryLine> story = [];
        var result = Replay.Run(config, run, stretch, Tell, parsed.GetValue(Detail));
        Conclude(result);
        if (testFile is not null)
        {
            // Past the difference, the story is no longer that of the recording.
            WriteTest(
                config,
                testFile,
                TestWriter.Write(config, run, stretch, story.FindAll(line => !(line.At >= result.Difference?.At)))
            );
        }

        return result.Difference is null ? ExitCode.Done : ExitCode.Problem;

        void Tell(StoryLine line)
        {
            story.AddRange(testFile is null ? [] : [line]);
            Output.Results.Line($"{line.At.TotalSeconds,10:0.000}s  {line.Text}");
        }
    }

    private static void Conclude(ReplayResult result)
    {
        foreach (var caveat in result.Caveats)
        {
            Output.Results.Line($"note: {caveat}");
        }

        Output.Results.Line(
            result.Difference is { } difference
                ? $"The first difference is at {difference.At.TotalSeconds:0.000}s:\n"
                    + $"  recorded: {difference.Recorded}\n  now:      {difference.Now}"
                : $"No difference from the recording, in {Spelling.Count(result.Agreed, "change")} of coils and scores."
        );
    }

    private static void WriteTest(MachineConfig config, string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using (var file = new FileStream(path, FileMode.CreateNew))
        {
            file.Write(Encoding.UTF8.GetBytes(text));
        }

        var failure = TestWriter.Try(config, $"{ScriptFiles.TestsFolder}/{Path.GetFileNameWithoutExtension(path)}.lua", text);
        Output.Results.Line(
            $"Wrote {path}. " + (failure is null ? "It passes on today's rules." : $"It fails on today's rules: {failure}")
        );
    }
}
