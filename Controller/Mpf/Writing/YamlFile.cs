using System.Text;

namespace Backbox.Controller.Mpf.Writing;

/// <summary>Lays out one file of the new machine, and remembers where in the original each piece came from.</summary>
internal sealed class YamlFile
{
    private const int Width = 130;
    private const int WidestAlignedName = 36;

    private readonly StringBuilder _text = new();
    private readonly List<(Item? Item, List<(int Column, Field Field)> Fields)> _lines = [];

    public string Text => _text.ToString();

    public void Line(string text = "") => Line(text, null, []);

    public void Comment(string text, string indent = "")
    {
        foreach (var line in Quoting.Wrap(Quoting.OneLine(text), Width - indent.Length - 2))
        {
            Line($"{indent}# {line}");
        }
    }

    public void Section(string name, string? explanation, List<Item> items)
    {
        Line();
        if (explanation is not null)
        {
            Comment(explanation);
        }

        Line($"{name}:", items[0], []);
        var nameWidth = items
            .Select(item => Quoting.Yaml(item.Name).Length)
            .Where(length => length <= WidestAlignedName)
            .DefaultIfEmpty()
            .Max();
        var wasBlock = false;
        foreach (var item in items)
        {
            var head = $"  {Quoting.Yaml(item.Name)}:".PadRight(nameWidth + 3) + " { ";
            var isBlock = head.Length + item.Fields.Sum(field => field.Key.Length + field.Yaml.Length + 4) > Width;
            if (item != items[0] && (item.CommentsAbove.Count > 0 || wasBlock || isBlock))
            {
                Line();
            }

            item.CommentsAbove.ForEach(comment => Comment(comment, "  "));
            wasBlock = isBlock;
            if (item.Name == "" || isBlock)
            {
                Block(item);
            }
            else
            {
                Flow(item, head);
            }
        }
    }

    /// <summary>What was written at a place of this file. The field is null at the start of an entry.</summary>
    public (Item? Item, Field? Field) At(int line, int column) =>
        line < 1 || line > _lines.Count
            ? (null, null)
            : (_lines[line - 1].Item, _lines[line - 1].Fields.LastOrDefault(each => each.Column <= column).Field);

    private static string Trailer(Item item) =>
        item.Comments.Count == 0 ? "" : $"  # {Quoting.OneLine(string.Join("; ", item.Comments))}";

    private void Flow(Item item, string line)
    {
        var fields = new List<(int, Field)>();
        foreach (var field in item.Fields)
        {
            line += fields.Count > 0 ? ", " : "";
            fields.Add((line.Length + 1, field));
            line += $"{field.Key}: {field.Yaml}";
        }

        Line($"{line.TrimEnd()} }}{Trailer(item)}", item, fields);
    }

    private void Block(Item item)
    {
        if (item.Name != "")
        {
            Line($"  {Quoting.Yaml(item.Name)}:{Trailer(item)}", item, []);
        }

        foreach (var field in item.Fields)
        {
            Line($"{(item.Name == "" ? "  " : "    ")}{field.Key}: {field.Yaml}", item, [(1, field)]);
        }
    }

    private void Line(string text, Item? item, List<(int, Field)> fields)
    {
        _text.Append(text).Append('\n');
        _lines.Add((item, fields));
    }
}
