namespace Backbox.Platforms.Links.Linux;

/// <summary>The writing side of a stream that never blocks: what the system does not take at once is kept, in order.</summary>
internal sealed class Outlet(int descriptor)
{
    private readonly ByteQueue _backlog = new();

    public int Backlog => _backlog.Count;

    /// <summary>The system has refused a write for good.</summary>
    public bool HasFailed { get; private set; }

    public PollEvents Wanted => Backlog > 0 ? PollEvents.Output : PollEvents.None;

    /// <summary>False if the backlog has no room for the bytes.</summary>
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        var rest = Backlog == 0 && !bytes.IsEmpty ? bytes[Send(bytes)..] : bytes;
        return rest.IsEmpty || _backlog.TryAdd(rest);
    }

    public void Flush()
    {
        if (Backlog > 0)
        {
            _backlog.Drop(Send(_backlog.Waiting));
        }
    }

    public void Clear() => _backlog.Clear();

    private int Send(ReadOnlySpan<byte> bytes)
    {
        var sent = Libc.Write(descriptor, bytes);
        if (sent >= 0 || Libc.Error == Errno.Again)
        {
            return Math.Max(sent, 0);
        }

        HasFailed = true;
        return bytes.Length;
    }
}
