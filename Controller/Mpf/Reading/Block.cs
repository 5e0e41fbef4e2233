namespace Backbox.Controller.Mpf.Reading;

/// <summary>
/// The settings of one device or section of the original. It knows which were read, so that the rest can be reported.
/// </summary>
internal sealed class Block
{
    private readonly Dictionary<string, (ScalarNode Key, Node Value)> _pairs = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _asked = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _unreadable = [];
    private readonly MpfConfig _config;

    /// <param name="kind">How messages call such a device, or with no name, the whole subject.</param>
    public Block(
        MpfConfig config,
        string section,
        string kind,
        ScalarNode? name,
        Place place,
        IEnumerable<(ScalarNode Key, Node Value)> pairs
    )
    {
        (_config, Section, Name, Place) = (config, section, name?.Text ?? "", place);
        Subject = name is null ? kind : $"{kind} \"{Spelling.Shorten(name.Text)}\"";
        foreach (var pair in pairs)
        {
            _pairs[pair.Key.Text] = pair;
        }

        config.Track(this);
    }

    public string Section { get; }

    public string Name { get; }

    public string Subject { get; }

    public Place Place { get; }

    public IEnumerable<(ScalarNode Key, Node Value)> Pairs => _pairs.Values;

    /// <summary>The value, or null if it is absent or None.</summary>
    public Node? Take(string key)
    {
        _asked.Add(key);
        return _pairs.TryGetValue(key, out var pair) && !MpfValues.IsNone(pair.Value) ? pair.Value : null;
    }

    public bool Has(string key) => _pairs.ContainsKey(key);

    /// <summary>Says that its settings are accounted for, since the whole of it has been reported.</summary>
    public void TakeAll() => _asked.UnionWith(_pairs.Keys);

    public Place PlaceOf(string key) => _pairs.TryGetValue(key, out var pair) ? pair.Key.Place : Place;

    public Located<string>? Text(string key)
    {
        var node = Take(key);
        if ((node is ListNode { Items: [var only] } ? only : node) is ScalarNode scalar)
        {
            return new Located<string>(scalar.Text.Trim(), scalar.Place);
        }

        if (node is not null)
        {
            Refuse(key, $"{key} takes one value, not a list or further settings");
        }

        return null;
    }

    public T? Read<T>(string key, Func<string, T?> parse, string expected)
        where T : struct => Text(key) is { } text ? Parse(key, text.Value, parse, expected) : null;

    public bool? Flag(string key) => Read(key, MpfValues.Flag, "true or false");

    public int? Whole(string key) => Read(key, MpfValues.Whole, "a whole number");

    public double? Share(string key) => Read(key, MpfValues.Share, "a number from 0 to 1");

    public int? Milliseconds(string key) => Read(key, MpfValues.Milliseconds, "a time");

    /// <summary>The first of a list of times, where MPF has one for each target or number of balls.</summary>
    public int? FirstTime(string key)
    {
        var times = List(key);
        if (times.DistinctBy(time => time.Value).Count() > 1)
        {
            LeftOut(key, $"all but the first of {key}");
        }

        return times is [var first, ..] ? Parse(key, first.Value, MpfValues.Milliseconds, "a time") : null;
    }

    public List<Located<string>> List(string key)
    {
        var node = Take(key);
        if (node is MapNode || (node is ListNode list && list.Items.Any(item => item is not ScalarNode)))
        {
            Refuse(key, $"{key} takes a plain list, so what is nested in it is left out");
        }

        return _config.ListOf(node);
    }

    /// <summary>Settings that are nested under a key. Absent ones are an empty block.</summary>
    public Block Child(string key)
    {
        var node = Take(key);
        if (node is not (null or MapNode))
        {
            Refuse(key, $"{key} takes further settings, indented under it");
        }

        return new Block(_config, Section, $"{key} of {Subject}", null, PlaceOf(key), (node as MapNode)?.Pairs ?? []);
    }

    /// <summary>Whether one of these keys was written, but with a value that cannot be read or in a wrong spelling.</summary>
    public bool IsInDoubt(params string[] keys) =>
        keys.Any(_unreadable.Contains) || Unread.Any(key => Meant(key.Text) is { } meant && keys.Contains(meant));

    public void Fault(string key, string message) => _config.Notes.Fault(PlaceOf(key), $"{Subject}: {message}");

    public void Review(string key, string message) => _config.Notes.Review(PlaceOf(key), $"{Subject}: {message}");

    public void LeftOut(string key, string message) => _config.Notes.LeftOut(PlaceOf(key), $"{Subject}: {message}");

    public void ReportUnread()
    {
        foreach (var key in Unread)
        {
            if (Meant(key.Text) is { } meant)
            {
                Fault(key.Text, $"MPF has no setting \"{Spelling.Shorten(key.Text)}\"; did you mean \"{meant}\"?");
            }
            else
            {
                _config.Notes.LeftOutKey(Spelling.Shorten(key.Text), Section, key.Place, Subject);
            }
        }
    }

    private IEnumerable<ScalarNode> Unread => _pairs.Values.Select(pair => pair.Key).Where(key => !_asked.Contains(key.Text));

    private string? Meant(string key) => MpfWords.Misspelt(key, _asked);

    private T? Parse<T>(string key, string text, Func<string, T?> parse, string expected)
        where T : struct
    {
        var value = parse(text);
        if (value is null && _config.Evaluate(text) is { } usual && parse(usual) is { } evaluated)
        {
            Review(
                key,
                $"{key} is worked out as MPF runs ({Spelling.Shorten(text)}); it is now fixed at {usual}, its value on a new machine"
            );
            return evaluated;
        }

        if (value is null)
        {
            Refuse(key, $"{key} is \"{Spelling.Shorten(text)}\", which is not {expected}");
        }

        return value;
    }

    private void Refuse(string key, string message)
    {
        _unreadable.Add(key);
        Fault(key, message);
    }
}
