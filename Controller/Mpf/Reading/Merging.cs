namespace Backbox.Controller.Mpf.Reading;

/// <summary>Joins mappings as MPF does: the later value wins, lists are joined, and mappings are merged key by key.</summary>
internal static class Merging
{
    public static MapNode Merge(MapNode earlier, MapNode later) =>
        Join(earlier.Place, earlier.Pairs.Concat(later.Pairs), Combine);

    /// <summary>A section that one file has twice keeps both parts. Of a repeated device or setting, the last holds.</summary>
    public static MapNode WithoutRepeats(MapNode map, Notes notes, int depth = 0)
    {
        const int DeepestSetting = 3;
        var pairs = map.Pairs.Select(pair =>
            pair.Value is MapNode inner && depth < DeepestSetting ? (pair.Key, WithoutRepeats(inner, notes, depth + 1)) : pair
        );
        return Join(
            map.Place,
            pairs,
            (first, key, value) =>
            {
                var outcome = depth == 0 ? "both parts are read" : "this one is used";
                notes.Fault(
                    key.Place,
                    $"\"{Spelling.Shorten(key.Text)}\" is given twice (first on line {first.Key.Place.Line}); {outcome}"
                );
                return depth == 0 ? Combine(first, key, value) : (key, value);
            },
            foldsCase: depth == 0
        );
    }

    private static (ScalarNode, Node?) Combine((ScalarNode Key, Node Value) first, ScalarNode key, Node value) =>
        (first.Value, value) switch
        {
            (_, { IsEmpty: true }) => first,
            (_, MapNode map) when Holds(map, "_delete") => (key, null),
            (_, MapNode map) when Holds(map, "_overwrite") => (
                key,
                map with
                {
                    Pairs = [.. map.Pairs.Where(pair => pair.Key.Text != "_overwrite")],
                }
            ),
            (MapNode before, MapNode map) => (first.Key, Merge(before, map)),
            (ListNode before, ListNode list) => (first.Key, before with { Items = [.. before.Items, .. list.Items] }),
            _ => (key, value),
        };

    private static bool Holds(MapNode map, string key) => map.Pairs.Any(pair => pair.Key.Text == key);

    /// <param name="foldsCase">Two devices may differ in letter case alone, but two sections may not.</param>
    private static MapNode Join(
        Place place,
        IEnumerable<(ScalarNode Key, Node Value)> pairs,
        Func<(ScalarNode Key, Node Value), ScalarNode, Node, (ScalarNode Key, Node? Value)> combine,
        bool foldsCase = false
    )
    {
        var joined = new OrderedDictionary<string, (ScalarNode Key, Node? Value)>();
        foreach (var (key, value) in pairs)
        {
            var written = foldsCase ? key with { Text = key.Text.ToLowerInvariant() } : key;
            joined[written.Text] = joined.GetValueOrDefault(written.Text) is ({ } firstKey, { } first)
                ? combine((firstKey, first), written, value)
                : (written, value);
        }

        return new MapNode(
            place,
            [.. joined.Values.Where(pair => pair.Value is not null).Select(pair => (pair.Key, pair.Value!))]
        );
    }
}
