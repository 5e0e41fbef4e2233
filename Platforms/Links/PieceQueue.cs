namespace Backbox.Platforms.Links;

/// <summary>A bounded queue that remembers where each write or datagram ended.</summary>
internal sealed class PieceQueue
{
    private readonly ByteQueue _bytes = new();
    private readonly Queue<int> _lengths = new(64);

    public int Count => _bytes.Count;

    public int NextLength => _lengths.TryPeek(out var length) ? length : 0;

    public bool TryAdd(ReadOnlySpan<byte> piece)
    {
        var fits = _bytes.TryAdd(piece);
        if (fits && !piece.IsEmpty)
        {
            _lengths.Enqueue(piece.Length);
        }

        return fits;
    }

    /// <summary>As with a datagram socket, what does not fit in the buffer is lost.</summary>
    public int Take(Span<byte> buffer)
    {
        _lengths.TryDequeue(out var length);
        var count = Math.Min(length, buffer.Length);
        _bytes.Waiting[..count].CopyTo(buffer);
        _bytes.Drop(length);
        return count;
    }

    public void Clear()
    {
        _bytes.Clear();
        _lengths.Clear();
    }
}
