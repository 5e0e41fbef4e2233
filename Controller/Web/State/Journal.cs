namespace Backbox.Controller.Web.State;

/// <summary>
/// The latest so many items. The loop adds them with no lock and no allocation, and any thread reads; a reader that falls behind
/// loses the oldest.
/// </summary>
internal sealed class Journal<T>(int capacity)
{
    private readonly T[] _items = new T[capacity];
    private long _added;

    public long Added => Volatile.Read(ref _added);

    public void Add(T item)
    {
        _items[_added % capacity] = item;
        Interlocked.Increment(ref _added);
    }

    /// <summary>The items that came after the first <paramref name="count"/>, which it then brings up to date.</summary>
    public IReadOnlyList<T> ReadAfter(ref long count)
    {
        var (end, from) = (Added, count);
        if (from >= end)
        {
            return [];
        }

        (from, count) = (Math.Max(from, end - capacity), end);
        var items = new List<T>();
        for (var next = from; next < end; next++)
        {
            items.Add(_items[next % capacity]);
        }

        // Whatever the loop may have been overwriting meanwhile is left out.
        Interlocked.MemoryBarrier();
        items.RemoveRange(0, (int)Math.Clamp(Added + 1 - capacity - from, 0, items.Count));
        return items;
    }
}
