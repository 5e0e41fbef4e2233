namespace Backbox.Controller.Engine.Bench.Watching;

/// <summary>Keeps the latest so many items, and allocates nothing to add one.</summary>
internal sealed class Ring<T>(int capacity)
{
    private readonly T[] _items = new T[capacity];

    /// <summary>How many have ever been added.</summary>
    public long Added { get; private set; }

    public void Add(T item) => _items[Added++ % capacity] = item;

    /// <summary>Those that are still kept, leaving out the first <paramref name="count"/> ever added.</summary>
    public List<T> After(long count)
    {
        var items = new List<T>();
        for (var next = Math.Max(Math.Max(count, 0), Added - capacity); next < Added; next++)
        {
            items.Add(_items[next % capacity]);
        }

        return items;
    }
}
