namespace Backbox.Platforms.Links;

/// <summary>Bytes waiting their turn, up to a limit. They lie side by side, so one system call can take them all.</summary>
internal sealed class ByteQueue
{
    /// <summary>Over 20 seconds of a 115200 baud line: a far end that is this far behind is not coming back.</summary>
    public const int Limit = 256 * 1024;

    private byte[] _bytes = new byte[4096];
    private int _start;

    public int Count { get; private set; }

    public ReadOnlySpan<byte> Waiting => _bytes.AsSpan(_start, Count);

    public bool TryAdd(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > Limit - Count)
        {
            return false;
        }

        var total = Count + bytes.Length;
        if (_start + total > _bytes.Length)
        {
            var roomy = 2 * total > _bytes.Length ? new byte[Math.Max(2 * total, 2 * _bytes.Length)] : _bytes;
            Waiting.CopyTo(roomy);
            (_bytes, _start) = (roomy, 0);
        }

        bytes.CopyTo(_bytes.AsSpan(_start + Count));
        Count = total;
        return true;
    }

    public void Drop(int count)
    {
        Count -= count;
        _start = Count == 0 ? 0 : _start + count;
    }

    public void Clear() => Drop(Count);
}
