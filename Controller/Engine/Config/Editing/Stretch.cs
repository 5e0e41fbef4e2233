using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Backbox.Controller.Engine.Config.Editing;

/// <summary>A YAML node and the characters that it takes up, without the comments and blank lines that follow it.</summary>
internal sealed record Stretch(int Start, int End)
{
    public string? Text { get; private init; }

    public IReadOnlyList<Stretch>? Items { get; private init; }

    public IReadOnlyList<(Stretch Key, Stretch Value)>? Pairs { get; private init; }

    /// <summary>It stands within brackets or braces of its own.</summary>
    public bool IsFlow { get; private init; }

    public bool IsAlias { get; private init; }

    public bool IsEmpty => Text is "" or "~" or "null" || Items is [] || Pairs is [];

    /// <summary>The text must be one that <see cref="Files.YamlReader"/> accepts.</summary>
    public static Stretch Parse(string text)
    {
        // The reader drops some blanks that the parser would refuse. Here they become spaces, so that places hold.
        var tidy = string.Join('\n', text.Split('\n').Select(line => Files.YamlMistakes.Tidy(line).PadRight(line.Length)));
        var parser = new Parser(new StringReader(tidy));
        parser.Consume<StreamStart>();
        var root = new Stretch(0, 0) { Text = "" };
        while (root.IsEmpty && parser.TryConsume<DocumentStart>(out _))
        {
            root = Read(parser, tidy);
            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    public IEnumerable<(Stretch Key, Stretch Value)> Find(
        string key,
        StringComparison comparison = StringComparison.OrdinalIgnoreCase
    ) => Pairs?.Where(pair => key.Equals(pair.Key.Text, comparison)) ?? [];

    private static Stretch Read(Parser parser, string text)
    {
        var first = parser.Consume<ParsingEvent>();
        var (start, end) = ((int)first.Start.Index, (int)first.End.Index);
        if (first is not (SequenceStart or MappingStart))
        {
            var length = text.AsSpan(start..end).TrimEnd().Length;
            return new Stretch(start, start + length) { Text = (first as Scalar)?.Value, IsAlias = first is AnchorAlias };
        }

        var children = new List<Stretch>();
        while (parser.Current is not (SequenceEnd or MappingEnd))
        {
            children.Add(Read(parser, text));
        }

        var closing = (int)parser.Consume<ParsingEvent>().Start.Index;
        var isFlow = first is SequenceStart { Style: SequenceStyle.Flow } or MappingStart { Style: MappingStyle.Flow };
        var whole = new Stretch(start, isFlow ? closing + 1 : children[^1].End) { IsFlow = isFlow };
        return first is SequenceStart
            ? whole with
            {
                Items = children,
            }
            : whole with
            {
                Pairs = [.. children.Chunk(2).Select(pair => (pair[0], pair[1]))],
            };
    }
}
