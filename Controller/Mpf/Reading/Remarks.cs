using System.Text.RegularExpressions;

namespace Backbox.Controller.Mpf.Reading;

/// <summary>
/// Finds the builder's own comments on a device. Rulers, settings that are commented out and repeats stay behind.
/// </summary>
internal sealed partial class Remarks(MpfFiles files)
{
    private const int MostLinesAbove = 4;

    private readonly HashSet<(string Section, string Text)> _seen = [];

    public List<string> Above(Block block) =>
        [
            .. Enumerable
                .Range(1, block.Place.Line - 1)
                .Select(up => files.LinesOf(block.Place.File)[block.Place.Line - 1 - up].Trim())
                .TakeWhile(line => line is "" or ['#', ..])
                .Select(Prose)
                .OfType<string>()
                .Take(MostLinesAbove)
                .Reverse(),
        ];

    public List<string> Beside(Block block) =>
        [
            .. block
                .Pairs.Select(pair => pair.Key.Place)
                .Prepend(block.Place)
                .Select(place => Trailing().Match(files.LinesOf(place.File)[place.Line - 1]).Groups[1].Value)
                .Select(Prose)
                .OfType<string>()
                .Where(text => _seen.Add((block.Section, text))),
        ];

    private static string? Prose(string comment) =>
        comment.Trim('#', ' ', '\t', '=', '*', '!') is var text && text.Any(char.IsLetter) && !Setting().IsMatch(text)
            ? text
            : null;

    [GeneratedRegex("""^(?>[^#'"]+|'[^']*'|"[^"]*")*(?<=\s)(#.*)""")]
    private static partial Regex Trailing();

    [GeneratedRegex(@"^(- |\w+ ?:( |$))")]
    private static partial Regex Setting();
}
