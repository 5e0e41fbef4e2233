using System.Text;

namespace Backbox.Controller.Mpf.Writing;

/// <summary>The notes as plain text, each with its file and line in the original.</summary>
internal static class Report
{
    public const string FileName = "import-report.txt";

    private const int Width = 126;

    public static string Write(string origin, IReadOnlyList<Note> notes)
    {
        var text = new StringBuilder($"Imported from {Quoting.OneLine(origin)}. Files and lines are those of the original.\n");
        foreach (var ofKind in notes.GroupBy(note => note.Kind))
        {
            text.Append($"\n{Heading(ofKind.Key)} ({ofKind.Count()})\n");
            foreach (var (_, place, message) in ofKind)
            {
                text.Append("  ")
                    .AppendJoin("\n      ", Quoting.Wrap(Quoting.OneLine($"{place.File}:{place.Line}: {message}"), Width))
                    .Append('\n');
            }
        }

        return notes.Count > 0 ? text.ToString() : $"{text}\nEverything was carried over.\n";
    }

    private static string Heading(NoteKind kind) =>
        kind switch
        {
            NoteKind.Error => "Errors that the new machine has too, so that it will not run until they are put right",
            NoteKind.Fault => "Faults in the original",
            NoteKind.Review => "Carried over with a change or a guess",
            _ => "Not carried over",
        };
}
