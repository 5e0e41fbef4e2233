namespace Backbox.Controller.Engine.Storage;

/// <summary>Stored totals, by name. One that was never counted is 0.</summary>
public sealed class Counters
{
    internal const int MostCounters = 2000;
    public const int LongestName = 64;

    private readonly SortedDictionary<string, long> _totals = new(StringComparer.Ordinal);
    private readonly Document _document;

    internal Counters(Document document)
    {
        _document = document;
        document.Rows = () => _totals.Select(pair => new DataRow(pair.Key, pair.Value));
        foreach (var (name, value) in document.Loaded)
        {
            _totals[name] = value as long? ?? 0;
        }
    }

    /// <summary>In order of name.</summary>
    public IReadOnlyDictionary<string, long> All => _totals;

    public long this[string name] => _totals.GetValueOrDefault(name);

    /// <summary>Returns null, or why it was not counted.</summary>
    public string? Add(string name, long amount = 1)
    {
        if (!_totals.TryGetValue(name, out var total) && (name.Length is 0 or > LongestName || _totals.Count >= MostCounters))
        {
            return $"there may be {MostCounters} audits, with names of 1 to {LongestName} characters";
        }

        _totals[name] = long.CreateSaturating((Int128)total + amount);
        _document.NoteChange();
        return null;
    }

    public void Clear()
    {
        _totals.Clear();
        _document.NoteChange();
    }
}
