using System.Diagnostics.CodeAnalysis;

namespace Backbox.Controller.Hardware.Config;

/// <summary>One named mapping of machine.yaml, such as a coil or a platform, read key by key.</summary>
public sealed class Entry
{
    private const int MostErrorsWithSuggestions = 100;

    private readonly Dictionary<string, Node> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly Problems _problems;

    /// <summary>Reports unknown, repeated and missing keys at once; values are judged as they are read.</summary>
    public Entry(string kind, string name, Place place, Node node, IReadOnlyList<Key> keys, Problems problems)
    {
        (Name, Place, _problems) = (name, place, problems);
        Subject = name == "" ? kind : $"{kind} \"{name}\"";
        if (node is not MapNode && !node.IsEmpty)
        {
            Error(node.Place, $"expected keys and values, such as {{ {keys[0].Name}: ... }}");
            return;
        }

        var misspelt = new HashSet<string?>();
        foreach (var (key, value) in (node as MapNode)?.Pairs ?? [])
        {
            if (!keys.Any(known => known.Name.Equals(key.Text, StringComparison.OrdinalIgnoreCase)))
            {
                misspelt.Add(RejectKey(key, [.. keys.Select(known => known.Name)]));
            }
            else if (!_values.TryAdd(key.Text, value))
            {
                Error(key.Place, $"\"{key.Text}\" is given twice (first on line {_values[key.Text].Place.Line}); remove one");
            }
        }

        foreach (var key in keys.Where(key => key.IsRequired && !Has(key) && !misspelt.Contains(key.Name)))
        {
            Error(place, $"\"{key.Name}\" is missing. {key.Help}");
        }
    }

    public string Name { get; }

    public Place Place { get; }

    /// <summary>How messages name this entry: <c>coil "left_sling"</c>.</summary>
    public string Subject { get; }

    /// <summary>No fault has been found in this entry so far.</summary>
    public bool IsSound { get; private set; } = true;

    public bool Has(Key key) => _values.ContainsKey(key.Name);

    internal Node? NodeOf(Key key) => _values.GetValueOrDefault(key.Name);

    /// <summary>Where the key's value stands, or the entry itself if the key is absent.</summary>
    public Place PlaceOf(Key key) => NodeOf(key)?.Place ?? Place;

    internal bool TryGet<T>(Key<T> key, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (NodeOf(key) is not { } node)
        {
            return false;
        }

        var isRead = key.Value.TryRead(node, $"{key.Name} of {Subject}", _problems, out value);
        IsSound &= isRead;
        return isRead;
    }

    public T Get<T>(Key<T> key, T fallback) => TryGet(key, out var value) ? value : fallback;

    public T? Get<T>(Key<T> key)
        where T : class => TryGet(key, out var value) ? value : null;

    public T? GetOrNull<T>(Key<T> key)
        where T : struct => TryGet(key, out var value) ? value : null;

    public void Error(Place place, string message)
    {
        IsSound = false;
        _problems.Error(place, $"{Subject}: {message}");
    }

    public void Error(Key key, string message) => Error(PlaceOf(key), message);

    public void Warning(Key key, string message) => _problems.Warning(PlaceOf(key), $"{Subject}: {message}");

    /// <summary>
    /// A search goes through every name, so a file with thousands of errors gets suggestions for the first ones only.
    /// </summary>
    public string Suggest(string word, IEnumerable<string> candidates) =>
        _problems.ErrorCount < MostErrorsWithSuggestions ? Spelling.Suggest(word, candidates) : "";

    /// <summary>Returns the key that was probably meant.</summary>
    private string? RejectKey(ScalarNode key, string[] known)
    {
        var colon = key.Text.IndexOf(':');
        var meant = Spelling.Nearest(colon > 0 ? key.Text[..colon] : key.Text, known);
        var wayOut =
            colon > 0 ? "put a space after the colon"
            : key.Text is [>= '0' and <= '9', ..] ? "inside { }, a comma ends a value, so write decimals with a point"
            : meant is not null ? $"did you mean \"{meant}\"?"
            : $"the keys are {string.Join(", ", known)}";
        Error(key.Place, $"unknown key \"{Spelling.Shorten(key.Text)}\"; {wayOut}");
        return meant;
    }
}
