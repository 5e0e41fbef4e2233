using Backbox.Controller.Hardware.Config;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Backbox.Controller.Engine.Config.Files;

/// <summary>
/// Reads YAML into nodes that keep their places. Scalars stay text, so <c>NO</c> and <c>010</c> are what they look like.
/// </summary>
public sealed class YamlReader
{
    public const int MaxDepth = 32;

    /// <summary>An alias counts as all that it stands for, so aliases cannot blow a small file up.</summary>
    internal const int MaxNodes = 1_000_000;

    private readonly Dictionary<AnchorName, (Node Node, int Size, int Height)> _anchors = [];
    private readonly string _file;
    private readonly int _firstLine;
    private readonly Parser _parser;
    private int _nodes;
    private int _deepest;

    private YamlReader(string file, string text, int firstLine) =>
        (_file, _firstLine, _parser) = (file, firstLine, new Parser(new StringReader(text)));

    /// <summary>Returns null after adding a problem. An empty file is an empty node.</summary>
    /// <param name="firstLine">Where the text begins, if it is only a part of the file.</param>
    public static Node? Read(string file, string text, Problems problems, int firstLine = 1)
    {
        string[] lines = [.. text.Split('\n').Select(YamlMistakes.Tidy)];
        var mistake = YamlMistakes.FindBeforeParsing(file, lines);
        if (mistake is null)
        {
            var reader = new YamlReader(file, string.Join('\n', lines), firstLine);
            try
            {
                return reader.ReadDocument();
            }
            catch (YamlException error)
            {
                mistake =
                    error is RefusedException
                        ? new Problem(Severity.Error, InText(error.Start), error.Message)
                        : YamlMistakes.Explain(InText(error.Start), error.Message, lines);
            }
            catch (InvalidOperationException)
            {
                // YamlDotNet's scanner gives up this way on some unclosed brackets.
                mistake = YamlMistakes.Explain(InText(reader._parser.Current?.End ?? Mark.Empty), "it cannot be read", lines);
            }
        }

        problems.Add(mistake with { Place = mistake.Place with { Line = mistake.Place.Line + firstLine - 1 } });
        return null;

        Place InText(Mark mark) => new(file, Math.Min((int)mark.Line, lines.Length), (int)mark.Column);
    }

    private Node ReadDocument()
    {
        _parser.Consume<StreamStart>();
        Node? root = null;
        while (_parser.TryConsume<DocumentStart>(out var start))
        {
            var node = ReadNode(0);
            if (root is { IsEmpty: false } && !node.IsEmpty)
            {
                throw new RefusedException(
                    start.Start,
                    "\"---\" starts a second document, which would be ignored; remove that line"
                );
            }

            root = root is null || root.IsEmpty ? node : root;
            _parser.Consume<DocumentEnd>();
        }

        return root ?? new ScalarNode(new Place(_file, 1, 1), "");
    }

    private Node ReadNode(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!_anchors.TryGetValue(alias.Value, out var target))
            {
                throw new RefusedException(alias.Start, $"*{alias.Value} has no &{alias.Value} above it");
            }

            Count(target.Size, depth + target.Height, alias.Start);
            return target.Node;
        }

        var (start, nodesBefore, deepestBefore) = (_parser.Consume<NodeEvent>(), _nodes, _deepest);
        _deepest = 0;
        Count(1, depth, start.Start);
        Node node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "~" or "null" or "Null" or "NULL" } => new ScalarNode(
                PlaceOf(start.Start),
                ""
            ),
            Scalar scalar => new ScalarNode(PlaceOf(start.Start), scalar.Value),
            SequenceStart => ReadList(PlaceOf(start.Start), depth),
            _ => ReadMap(PlaceOf(start.Start), depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = (node, _nodes - nodesBefore, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private ListNode ReadList(Place place, int depth)
    {
        var items = new List<Node>();
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new ListNode(place, items);
    }

    private MapNode ReadMap(Place place, int depth)
    {
        var pairs = new List<(ScalarNode Key, Node Value)>();
        var merged = new List<(ScalarNode Key, Node Value)>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var start = _parser.Current!.Start;
            var key = ReadNode(depth + 1) as ScalarNode ?? throw new RefusedException(start, "a key must be a plain name");
            var value = ReadNode(depth + 1);
            if (key.Text == "<<")
            {
                merged.AddRange(
                    (value is ListNode list ? list.Items : [value]).SelectMany(each =>
                        (each as MapNode)?.Pairs
                        ?? throw new RefusedException(start, "<< takes an alias of a mapping, such as *defaults")
                    )
                );
            }
            else
            {
                pairs.Add((key, value.IsEmpty ? value with { Place = key.Place } : value));
            }
        }

        if (merged.Count > 0)
        {
            pairs.AddRange([.. merged.ExceptBy(pairs.Select(pair => pair.Key.Text), pair => pair.Key.Text)]);
        }

        return new MapNode(place, pairs);
    }

    private void Count(int nodes, int depth, Mark at)
    {
        (_nodes, _deepest) = (_nodes + nodes, Math.Max(_deepest, depth));
        if (depth > MaxDepth)
        {
            throw new RefusedException(at, $"this is nested more than {MaxDepth} deep; check the brackets and the indentation");
        }

        if (_nodes > MaxNodes)
        {
            throw new RefusedException(at, $"the file holds more than {MaxNodes:N0} values, counting what its aliases stand for");
        }
    }

    private Place PlaceOf(Mark mark) => new(_file, (int)mark.Line + _firstLine - 1, (int)mark.Column);

    private sealed class RefusedException(Mark at, string message) : YamlException(at, at, message);
}
