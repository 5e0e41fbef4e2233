namespace Backbox.Controller.Mpf.Writing;

/// <param name="Yaml">The value as it is written.</param>
/// <param name="Origin">What it was made from.</param>
internal sealed record Field(string Key, string Yaml, Place Origin);

/// <summary>One entry of the new machine.yaml.</summary>
internal sealed class Item(string name, Place origin)
{
    /// <summary>
    /// Stands for a value that must not be guessed. <c>check</c> refuses it, so the machine cannot run until it is filled in.
    /// </summary>
    public const string Unknown = "TODO";

    public string Name => name;

    public Place Origin => origin;

    public List<Field> Fields { get; } = [];

    public List<string> CommentsAbove { get; } = [];

    public List<string> Comments { get; } = [];

    public bool Has(string key) => Fields.Exists(field => field.Key == key);

    /// <summary>Does nothing with no value.</summary>
    public Item Set(string key, Located<string>? value) => Set(key, value?.Value, value?.Place);

    public Item Set(string key, string? value, Place? place = null) =>
        Add(key, value is null ? null : Quoting.Yaml(value), place);

    public Item Set(string key, int? value, Place? place = null) => Add(key, value?.ToString(), place);

    public Item Set(string key, bool? value) =>
        Add(
            key,
            value is null ? null
                : value.Value ? "true"
                : "false",
            null
        );

    public Item SetTime(string key, int? milliseconds, Place? place = null) => Add(key, milliseconds?.Ms().Text(), place);

    public Item SetShare(string key, double? share, Place? place = null) =>
        Add(key, share is null ? null : $"{share * 100:0.###}%", place);

    public Item SetList(string key, IEnumerable<string> values, Place? place = null) =>
        Add(key, string.Join(", ", values.Select(Quoting.Yaml)) is not "" and var items ? $"[{items}]" : null, place);

    /// <summary>One name stands without brackets.</summary>
    public Item SetNames(string key, IReadOnlyList<string> names, Place place) =>
        names is [var only] ? Set(key, only, place) : SetList(key, names, place);

    private Item Add(string key, string? yaml, Place? place)
    {
        if (yaml is not null)
        {
            Fields.Add(new Field(key, yaml, place ?? origin));
        }

        return this;
    }
}

/// <summary>The new machine, section by section. A section with keys of its own is one item with no name.</summary>
internal sealed class Draft
{
    private readonly Dictionary<string, List<Item>> _sections = [];

    public List<Item> this[string section] => _sections.TryGetValue(section, out var items) ? items : _sections[section] = [];

    public Item Add(string section, string name, Place origin)
    {
        this[section].Add(new Item(name, origin));
        return this[section][^1];
    }
}
