using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Mpf.Converting;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf;

/// <summary>Nothing can be imported. The message says why.</summary>
public sealed class ImportException(string message) : Exception(message);

/// <param name="Files">The text of each file to write, by its path from the new machine's folder.</param>
/// <param name="Config">The new machine as <c>check</c> would read it.</param>
public sealed record ImportedMachine(IReadOnlyDictionary<string, string> Files, IReadOnlyList<Note> Notes, MachineConfig Config)
{
    public string Report => Files[Writing.Report.FileName];
}

/// <summary>Turns a Mission Pinball Framework machine into a Backbox machine. It writes nothing itself.</summary>
public static partial class MpfImporter
{
    /// <param name="source">The machine's folder, or its entry file.</param>
    /// <param name="platforms">Those that <c>check</c> knows, to find the errors that the new machine inherits.</param>
    /// <param name="firstLine">A comment to begin each YAML file with.</param>
    /// <exception cref="ImportException">The source is no MPF machine for OPP boards.</exception>
    public static ImportedMachine Import(string source, IReadOnlyList<IPlatform> platforms, string? firstLine = null)
    {
        var notes = new Notes();
        var original = new MpfFiles(source, notes);
        var conversion = new Conversion(new MpfConfig(original, notes));
        conversion.Run();

        var name = Path.GetFileName(original.Folder) is not "" and var folder ? folder : "Pinball";
        var origin = $"{original.Start.File} of the MPF machine \"{name}\" (config version {conversion.Config.Version})";
        var yaml = MachineFiles.Write(conversion.Draft, name, origin, firstLine);
        var files = yaml.ToDictionary(file => file.Key, file => file.Value.Text);
        var problems = new Problems();
        var config = MachineLoader.Load(MachineLoader.FileName, platforms, problems, files);
        foreach (var problem in problems.All)
        {
            TraceBack(problem, yaml, original.Start, notes);
        }

        foreach (var (file, text) in conversion.WriteScript())
        {
            files[file] = text;
        }

        var all = notes.All;
        files[Report.FileName] = Report.Write(origin, all);
        return new ImportedMachine(files, all, config);
    }

    /// <summary>Words a problem of the new machine in terms of the original's files and lines.</summary>
    private static void TraceBack(Problem problem, Dictionary<string, YamlFile> files, Place start, Notes notes)
    {
        var (item, field) = files[problem.Place.File].At(problem.Place.Line, problem.Place.Column);
        var place = field?.Origin ?? item?.Origin ?? start;
        var message =
            field?.Yaml == Item.Unknown
                ? $"{field.Key} of \"{item!.Name}\" could not be taken from the original; put its value in place of {Item.Unknown}"
                : OtherLine()
                    .Replace(problem.Message, match =>
                        files
                            .GetValueOrDefault(match.Groups["file"].Success ? match.Groups["file"].Value : problem.Place.File)
                            ?.At(int.Parse(match.Groups["line"].Value), 1)
                            .Item?.Origin.SeenFrom(place)
                        ?? match.Value
                    );
        var kind = problem.Severity == Severity.Error ? NoteKind.Error : NoteKind.Review;
        notes.Add(kind, place, $"{message} [now {problem.Place.File}:{problem.Place.Line}]");
    }

    [GeneratedRegex(@"(?<=\(|first at )(?:line |(?<file>\w+\.yaml):)(?<line>[0-9]{1,9})(?=\))")]
    private static partial Regex OtherLine();
}
