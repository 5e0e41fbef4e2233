using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Cli.Terminal;

/// <summary>Results go to standard output, and all else to standard error. Colour is for terminals only.</summary>
internal sealed class Output(TextWriter writer, bool isTerminal)
{
    public static Output Results { get; } = new(Console.Out, !Console.IsOutputRedirected);

    public static Output Messages { get; } = new(Console.Error, !Console.IsErrorRedirected);

    public bool HasColour { get; } =
        isTerminal
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Names and messages come from users' files, and must not be able to work the terminal.</summary>
    public static string Printable(string text) =>
        text.Any(IsUnprintable) ? string.Concat(text.Select(letter => IsUnprintable(letter) ? '\ufffd' : letter)) : text;

    /// <summary>A path as it must be typed, in a command that the user is invited to copy.</summary>
    public static string ForShell(string path) =>
        path.All(letter => char.IsLetterOrDigit(letter) || "/\\._-:".Contains(letter)) ? path : $"'{path.Replace("'", "'\\''")}'";

    /// <summary>A heading and rows as lines of aligned columns.</summary>
    public static List<string> Columns(IReadOnlyList<string> heading, IEnumerable<IReadOnlyList<string>> rows)
    {
        List<IReadOnlyList<string>> all = [heading, .. rows];
        var widths = heading.Select((_, column) => all.Max(row => row[column].Length)).ToList();
        return all.ConvertAll(row =>
            Printable(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd())
        );
    }

    public void Line(string text = "") => writer.WriteLine(Printable(text));

    /// <summary>For a line that has its colours already, and whose text has been made printable.</summary>
    public void Raw(string line) => writer.WriteLine(line);

    public void Line(Severity severity, string message) => writer.WriteLine(Label(severity) + Printable(message));

    public void Line(Problem problem) =>
        writer.WriteLine($"{Printable(problem.Place.ToString())}: {Label(problem.Severity)}{Printable(problem.Message)}");

    public string Label(Severity severity) =>
        severity switch
        {
            Severity.Error => HasColour ? "\e[1;31merror:\e[0m " : "error: ",
            Severity.Warning => HasColour ? "\e[1;33mwarning:\e[0m " : "warning: ",
            _ => "",
        };

    private static bool IsUnprintable(char letter) => char.IsControl(letter) && letter is not ('\n' or '\t');
}
