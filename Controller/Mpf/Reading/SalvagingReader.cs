using Backbox.Controller.Engine.Config.Files;

namespace Backbox.Controller.Mpf.Reading;

/// <summary>Reads a file that may not be valid YAML. A slip costs the one device that it is in, and is reported.</summary>
internal sealed class SalvagingReader(string file, string[] lines, Notes notes)
{
    /// <summary>Each failure costs an exception, and a file with this many is no config.</summary>
    private const int MostFailures = 100;

    private int _failures;

    public static MapNode Read(string file, string text, Notes notes)
    {
        var lines = text.Split('\n');
        var tabbed = Array.FindIndex(lines, line => IsCode(line) && line.StartsWith('\t'));
        if (tabbed >= 0 && !lines.Any(line => IsCode(line) && line.AsSpan(0, Indent(line)).Contains(' ')))
        {
            notes.Fault(
                new Place(file, tabbed + 1, 1),
                "the file is indented with tabs, which YAML forbids; each is read as one level"
            );
            lines = [.. lines.Select(line => new string(' ', 2 * Indent(line)) + line.TrimStart())];
        }

        return new MapNode(new Place(file, 1, 1), new SalvagingReader(file, lines, notes).Pairs(0, lines.Length, depth: 0));
    }

    private static bool IsCode(string line) => line.AsSpan().TrimStart() is not ([] or ['#', ..]);

    private static int Indent(string line) => line.Length - line.AsSpan().TrimStart().Length;

    /// <summary>The sections of a file at depth 0, and the devices of a section at depth 1.</summary>
    private List<(ScalarNode Key, Node Value)> Pairs(int start, int end, int depth)
    {
        if (Parse(start, end, out _) is { } whole)
        {
            return whole;
        }

        // A line that is indented less than the first, or with a tab, spoils the part above it: it may be a setting of that.
        var code = Enumerable.Range(start, end - start).Where(row => IsCode(lines[row])).ToList();
        var indent = depth == 0 ? 0 : code.Select(row => Indent(lines[row])).FirstOrDefault();
        var heads = code.FindAll(row =>
            row == code[0]
            || (
                Indent(lines[row]) == indent
                && !lines[row].StartsWith('\t')
                && lines[row][indent] != '-'
                && lines[row].Contains(':')
            )
        );
        return [.. heads.Zip(heads.Skip(1).Append(end)).SelectMany(part => Part(part.First, part.Second, depth))];
    }

    private List<(ScalarNode Key, Node Value)> Part(int start, int end, int depth)
    {
        if (Parse(start, end, out var problem) is { } pairs)
        {
            return pairs;
        }

        if (++_failures > MostFailures)
        {
            throw new ImportException(
                $"{problem.Place}: {problem.Message}. With {MostFailures} more such faults, this cannot be an MPF config"
            );
        }

        if (depth == 0 && end > start + 1 && Parse(start, start + 1, out _) is [(var section, { IsEmpty: true })])
        {
            var faultsBefore = _failures;
            var devices = Pairs(start + 1, end, depth: 1);
            if (_failures > faultsBefore)
            {
                return [(section, new MapNode(section.Place, devices))];
            }
        }

        var name = Spelling.Shorten(lines[start].Split(':')[0].Trim());
        notes.Fault(problem.Place, $"{problem.Message}. So \"{name}\" (lines {start + 1} to {end}) is left out");
        return [];
    }

    private List<(ScalarNode Key, Node Value)>? Parse(int start, int end, out Problem problem)
    {
        var problems = new Problems();
        var node = YamlReader.Read(file, string.Join('\n', lines[start..end]), problems, firstLine: start + 1);
        problem = problems.All is [var first, ..]
            ? first
            : new Problem(Severity.Error, node!.Place, "expected lines of the form \"name: value\"");
        return node switch
        {
            MapNode map => [.. map.Pairs],
            { IsEmpty: true } => [],
            _ => null,
        };
    }
}
