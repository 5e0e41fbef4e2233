using System.Text;
using System.Text.RegularExpressions;

namespace Backbox.Controller.Engine.Config.Editing;

/// <summary>
/// Changes the fewest characters of a file that will do, and writes what it adds in the style of its neighbours.
/// </summary>
internal sealed partial class YamlSplicer(string text, Encoding encoding)
{
    private const int UsualIndent = 2;

    public string Text => text;

    /// <summary>Returns false if the entry is not written out in the file.</summary>
    public bool TrySetKey(string section, string name, string key, YamlValue value)
    {
        var (entryKey, entry) = Stretch
            .Parse(text)
            .Find(section)
            .SelectMany(part => part.Value.Find(name, StringComparison.Ordinal))
            .FirstOrDefault();
        if (entry is null)
        {
            return false;
        }

        if (entry.Find(key).FirstOrDefault() is ({ } oldKey, { } old))
        {
            Replace(oldKey, old, value);
        }
        else if (entry.Pairs is [_, ..])
        {
            Append(entry, Pair(key, value));
        }
        else
        {
            var merged = entry.IsAlias ? $"<<: {text[entry.Start..entry.End]}, " : "";
            ReplaceValue(entryKey, entry, $"{{ {merged}{Pair(key, value)} }}");
        }

        return true;
    }

    public void AddEntry(string section, string name, IEnumerable<(string Key, YamlValue Value)> values)
    {
        var root = Stretch.Parse(text);
        string[] pairs = [.. values.Select(each => Pair(each.Key, each.Value))];
        var (head, braced) = ($"{((YamlValue)name).Write(encoding)}:", $"{{ {string.Join(", ", pairs)} }}");
        var (sectionKey, entries) = root.Find(section).LastOrDefault();
        if (entries?.Pairs is [.., var (lastKey, last)])
        {
            Append(
                entries,
                last is { IsFlow: false, Pairs: [var (firstKey, _), ..] }
                    ? head + string.Concat(pairs.Select(pair => NewLine(ColumnOf(firstKey)) + pair))
                    : $"{head.PadRight(AlignedWidth(entries, lastKey, last) - 1)} {braced}"
            );
        }
        else if (root.IsFlow && entries is null)
        {
            Append(root, $"{section}: {{ {head} {braced} }}");
        }
        else if (root.IsFlow)
        {
            ReplaceValue(sectionKey, entries!, $"{{ {head} {braced} }}");
        }
        else if (entries is null)
        {
            var column = ColumnOf(root.Pairs![0].Key);
            Insert(EndOfBlock(root), $"\n{NewLine(column)}{section}:{NewLine(column + IndentOf(root))}{head} {braced}");
        }
        else
        {
            Insert(
                PastDeeperComments(EndOfLine(entries.End), ColumnOf(sectionKey)),
                $"{NewLine(ColumnOf(sectionKey) + IndentOf(root))}{head} {braced}"
            );
            Splice(text.IndexOf(':', sectionKey.End) + 1, Math.Max(entries.End, text.IndexOf(':', sectionKey.End) + 1), "");
        }
    }

    private static string NewLine(int column) => "\n" + new string(' ', column);

    [GeneratedRegex(@"\A\s*(,?)\s*(#.*)?\z")]
    private static partial Regex NothingButCommaAndComment();

    private string Pair(string key, YamlValue value) => $"{key}: {value.Write(encoding)}";

    private void Replace(Stretch key, Stretch old, YamlValue value)
    {
        if (old.Items is { Count: > 0 } items && items.Count == value.Items?.Count)
        {
            // Item by item, from the last, which keeps the list's style and its comments.
            foreach (var (item, replacement) in items.Zip(value.Items).Reverse())
            {
                Splice(item.Start, item.End, replacement.Write(encoding));
            }
        }
        else
        {
            ReplaceValue(key, old, value.Write(encoding));
        }
    }

    private void ReplaceValue(Stretch key, Stretch old, string written)
    {
        if (old.Start < old.End && (old.IsFlow || (old.Items, old.Pairs) is (null, null)))
        {
            Splice(old.Start, old.End, written);
        }
        else
        {
            Splice(key.End, Math.Max(key.End, old.End), $": {written}");
        }
    }

    private void Append(Stretch map, string pair)
    {
        var (lastKey, last) = map.Pairs![^1];
        var lineEnd = EndOfLine(last.End);
        if (!map.IsFlow)
        {
            Insert(EndOfBlock(map), NewLine(ColumnOf(lastKey)) + pair);
        }
        else if (IsFirstOnLine(lastKey) && NothingButCommaAndComment().Match(text[last.End..lineEnd]) is { Success: true } rest)
        {
            var comma = rest.Groups[1].Value;
            Insert(lineEnd, NewLine(ColumnOf(lastKey)) + pair + comma);
            Insert(last.End, comma == "" ? "," : "");
        }
        else
        {
            Insert(last.End, $", {pair}");
        }
    }

    /// <summary>The width from name to brace, if the builder has lined the braces up.</summary>
    private int AlignedWidth(Stretch entries, Stretch lastKey, Stretch last) =>
        entries.Pairs!.Any(pair => ColumnOf(pair.Value) == ColumnOf(last) && pair.Value.Start - pair.Key.End > ": ".Length)
            ? Math.Max(1, ColumnOf(last) - ColumnOf(lastKey))
            : 1;

    private int IndentOf(Stretch root) =>
        root.Pairs!.Where(pair => pair.Value is { IsFlow: false, Pairs: [_, ..] })
            .Select(pair => ColumnOf(pair.Value.Pairs![0].Key) - ColumnOf(pair.Key))
            .FirstOrDefault(UsualIndent);

    private int EndOfBlock(Stretch map) => PastDeeperComments(EndOfLine(map.End), ColumnOf(map.Pairs![0].Key));

    /// <summary>A comment that is indented further belongs to the line above it.</summary>
    private int PastDeeperComments(int lineEnd, int column)
    {
        while (
            lineEnd < text.Length
            && text[(lineEnd + 1)..EndOfLine(lineEnd + 1)] is var line
            && line.TrimStart().StartsWith('#')
            && line.IndexOf('#') > column
        )
        {
            lineEnd += line.Length + 1;
        }

        return lineEnd;
    }

    private bool IsFirstOnLine(Stretch node) => text.AsSpan((node.Start - ColumnOf(node))..node.Start).IsWhiteSpace();

    private int ColumnOf(Stretch node) => node.Start - (text.AsSpan(0, node.Start).LastIndexOf('\n') + 1);

    private int EndOfLine(int index) => text.IndexOf('\n', index) is >= 0 and var end ? end : text.Length;

    private void Insert(int index, string added) => Splice(index, index, added);

    private void Splice(int start, int end, string added) => text = string.Concat(text.AsSpan(0, start), added, text.AsSpan(end));
}
