using System.Diagnostics.CodeAnalysis;

namespace Backbox.Controller.Hardware.Config;

public enum ValueForm
{
    Text,
    Flag,
    Integer,
    Number,

    /// <summary>A number with a unit, such as a time or a power.</summary>
    Quantity,
    List,
    Map,
}

/// <summary>What a value looks like, in words for messages and in structure for tools.</summary>
public sealed record ValueShape(ValueForm Form, string Expected, IReadOnlyList<string>? Choices = null, ValueShape? Item = null)
{
    public (double Least, double Most)? Range { get; init; }

    /// <summary>A regular expression, in the dialect that JavaScript shares, which every right text matches.</summary>
    public string? Pattern { get; init; }
}

/// <summary>Turns text into a value. Returns null, or what is wrong with the text ("" if it is simply not of the kind).</summary>
public delegate string? TextParser<T>(string text, out T value);

/// <summary>A kind of value that a key takes. <see cref="Values"/> has the usual ones.</summary>
public abstract class Value<T>(ValueShape shape)
{
    public ValueShape Shape { get; } = shape;

    /// <summary>Reads the node, or adds a problem that begins with <paramref name="subject"/>.</summary>
    public abstract bool TryRead(Node node, string subject, Problems problems, [MaybeNullWhen(false)] out T value);
}

public sealed class ScalarValue<T>(ValueShape shape, TextParser<T> parse) : Value<T>(shape)
{
    /// <summary>Returns null, or a phrase that says what is wrong and what would be right.</summary>
    public string? Parse(string text, out T value) =>
        parse(text.Trim(), out value) switch
        {
            "" when Shape.Form is ValueForm.Number or ValueForm.Quantity && Values.HasAmbiguousComma(text) =>
                $"the comma in {Spelling.Shorten(text)} could mark decimals or thousands; write a point, or leave it out",
            "" => $"\"{Spelling.Shorten(text)}\" is not {Shape.Expected}",
            var fault => fault,
        };

    public override bool TryRead(Node node, string subject, Problems problems, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        var fault = node switch
        {
            { IsEmpty: true } => $"the value is missing; write {Shape.Expected}",
            ScalarNode scalar => Parse(scalar.Text, out value),
            _ => $"expected {Shape.Expected}, not a {(node is ListNode ? "list" : "mapping")}",
        };
        if (fault is not null)
        {
            problems.Error(node.Place, $"{subject}: {fault}");
        }

        return fault is null;
    }
}

/// <summary>A list. The brackets may be left out around one item, or around names with commas between them.</summary>
internal sealed class ListValue<T>(Value<T> item)
    : Value<IReadOnlyList<T>>(new ValueShape(ValueForm.List, $"a list, each item {item.Shape.Expected}", Item: item.Shape))
{
    public override bool TryRead(Node node, string subject, Problems problems, out IReadOnlyList<T> value)
    {
        var nodes = node switch
        {
            ListNode list => list.Items,
            ScalarNode names when item.Shape.Form == ValueForm.Text =>
            [
                .. names
                    .Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    .Select(name => names with { Text = name }),
            ],
            _ => node.IsEmpty ? [] : [node],
        };
        var items = new List<T>();
        foreach (var each in nodes)
        {
            if (item.TryRead(each, subject, problems, out var read))
            {
                items.Add(read);
            }
        }

        value = items;
        return items.Count == nodes.Count;
    }
}

/// <summary>A value together with where it was written, for faults that show only later.</summary>
public sealed record Located<T>(T Value, Place Place);

internal sealed class LocatedValue<T>(Value<T> inner) : Value<Located<T>>(inner.Shape)
{
    public override bool TryRead(Node node, string subject, Problems problems, [MaybeNullWhen(false)] out Located<T> value)
    {
        value = inner.TryRead(node, subject, problems, out var read) ? new Located<T>(read, node.Place) : null;
        return value is not null;
    }
}
