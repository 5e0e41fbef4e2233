using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Mpf;

namespace Backbox.Controller.Cli.Commands;

internal static class ImportMpfCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("SOURCE")
        {
            Description = "The MPF machine's folder, or the config file that MPF starts from.",
            Validators = { result => MachineArgument.RefuseEmpty(result) },
        };
        var folder = NewFolder.Argument();
        var command = new Command("import-mpf", "Turn a Mission Pinball Framework machine into a Backbox machine.")
        {
            source,
            folder,
        };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(source), parsed.GetRequiredValue(folder)));
        return command;
    }

    private static int Run(string source, string folder)
    {
        ImportedMachine machine;
        try
        {
            machine = MpfImporter.Import(source, KnownPlatforms.All, EditorFiles.SchemaLine);
        }
        catch (ImportException error)
        {
            Output.Messages.Line(Severity.Error, error.Message);
            return ExitCode.Problem;
        }

        if (!NewFolder.IsFree(folder, [.. machine.Files.Keys, .. EditorFiles.Generated]))
        {
            return ExitCode.Problem;
        }

        foreach (var (file, text) in machine.Files)
        {
            NewFolder.Write(folder, file, text);
        }

        EditorFiles.Write(folder, machine.Config);
        var errors = machine.Notes.Count(note => note.Kind == NoteKind.Error);
        Output.Results.Line(machine.Report);
        Output.Results.Line($"Wrote {string.Join(", ", machine.Files.Keys)} in {folder}: {CheckCommand.Counts(machine.Config)}.");
        Output.Results.Line(
            errors > 0
                ? $"Put its {Spelling.Count(errors, "error")} right, then:  backbox check {Output.ForShell(folder)}"
                : $"Play it with no hardware:  backbox run {Output.ForShell(folder)} --sim"
        );
        return ExitCode.Done;
    }
}
