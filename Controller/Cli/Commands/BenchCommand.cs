using System.CommandLine;
using Backbox.Controller.Cli.Benching;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Commands;

internal static class BenchCommand
{
    /// <summary>Long enough to see a light or a relay.</summary>
    private static readonly TimeSpan UsualLinger = 3.Seconds();

    public static Command Create()
    {
        var sim = new Option<bool>("--sim") { Description = "Use emulated boards, with simulated balls." };
        var linger = Typed.Option(
            "--for",
            "TIME",
            $"How long to leave on what COMMAND turns on. [default: {UsualLinger.Text()}, or as long as a rule is armed]",
            Values.Time(TimeSpan.Zero, Time.Never)
        );
        var words = new Argument<string[]>("COMMAND")
        {
            Description = "One command, such as \"pulse 0-0-4\"; \"help\" lists them. With none, it asks for commands.",
        };
        var command = new Command("bench", "Test coils, lamps and switches, with no game.")
        {
            MachineArgument.Machine,
            words,
            sim,
            MachineArgument.Ports,
            linger,
        };
        command.SetAction(parsed =>
        {
            if (MachineArgument.Load(parsed.GetRequiredValue(MachineArgument.Machine), withRules: false) is not { } config)
            {
                return ExitCode.Problem;
            }

            using var session = new BenchSession(config, parsed.GetValue(sim), parsed.GetValue(MachineArgument.Ports) ?? []);
            return parsed.GetValue(words) is [_, ..] given
                ? RunOne(session, string.Join(' ', given), parsed.GetValue(linger))
                : RunMany(session);
        });
        return command;
    }

    private static int RunOne(BenchSession session, string line, TimeSpan? linger)
    {
        if (session.Bench.FindMisuse(line) is { } misuse)
        {
            Output.Messages.Line(Severity.Error, misuse);
            return ExitCode.WrongCommandLine;
        }

        // Help needs no boards, so the loop never starts.
        var command = session.Bench.FindCommand(line);
        if (command?.Name == "help")
        {
            session.Bench.Said += new Dialogue(session).Print;
            return session.Bench.Run(line).Outcome == JobOutcome.Done ? ExitCode.Done : ExitCode.WrongCommandLine;
        }

        // A command that is over in a moment leaves the keyboard to the shell.
        var dialogue =
            KeyboardDialogue.IsPossible && command?.Form != CommandForm.Action
                ? new KeyboardDialogue(session)
                : new Dialogue(session);
        var isCutShort = command?.Form >= CommandForm.Action;
        var exitCode = Run(session, dialogue, () =>
        {
            var outcome = dialogue.WaitForBoards() ? dialogue.Run(line) : JobOutcome.Failed;
            isCutShort = false;
            if (outcome == JobOutcome.Done && session.Ask(() => session.Bench.IsAnythingOn))
            {
                outcome = dialogue.Linger(linger ?? (session.Ask(() => session.Bench.IsArmed) ? Time.Never : UsualLinger));
            }

            return outcome switch
            {
                JobOutcome.Failed => ExitCode.Problem,
                JobOutcome.Misused => ExitCode.WrongCommandLine,
                _ => ExitCode.Done,
            };
        });

        // Ctrl-C is the usual end of a view, but a test that it interrupts has not been done.
        return isCutShort ? ExitCode.Problem : exitCode;
    }

    private static int RunMany(BenchSession session)
    {
        var dialogue = KeyboardDialogue.IsPossible ? new KeyboardDialogue(session) : new Dialogue(session);
        return Run(session, dialogue, () =>
        {
            // A person may plug the board in later, and has seen each error. A script's caller has only the exit code.
            var (isPerson, hasFailed) = (!Console.IsInputRedirected, false);
            if (!dialogue.WaitForBoards() && !isPerson)
            {
                return ExitCode.Problem;
            }

            if (isPerson)
            {
                dialogue.Print(
                    new BenchNote(
                        0,
                        NoteKind.Info,
                        "\"help\" lists the commands, and Tab completes. " + "\"quit\" or Ctrl-C turns everything off and leaves."
                    )
                );
            }

            while (dialogue.ReadCommand() is { } line && line.Trim().ToLowerInvariant() is not ("quit" or "exit"))
            {
                hasFailed |= dialogue.Run(line) is JobOutcome.Failed or JobOutcome.Misused;
            }

            return hasFailed && !isPerson ? ExitCode.Problem : ExitCode.Done;
        });
    }

    /// <summary>However <paramref name="work"/> ends, everything is turned off before anything else is done.</summary>
    private static int Run(BenchSession session, Dialogue dialogue, Func<int> work)
    {
        var exitCode = ExitCode.Done;
        try
        {
            session.Start();
            exitCode = work();
        }
        catch (OperationCanceledException)
        {
            // A signal, or a loop that has ended by itself. Its conclusion tells which.
        }
        finally
        {
            session.Stop();
            dialogue.End();
        }

        var isOff = session.Loop.Machine.Boards.All(board => board.IsConfirmedOff || !board.IsEssential);
        return Math.Max(Math.Max(exitCode, MachineHost.Conclude(session.Loop)), isOff ? ExitCode.Done : ExitCode.Problem);
    }
}
