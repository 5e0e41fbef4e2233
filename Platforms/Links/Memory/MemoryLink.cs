using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Memory;

/// <summary>Stands between two ends of a link: gives what arrives when <paramref name="sent"/> is written.</summary>
public delegate ReadOnlySpan<byte> Tap(ReadOnlySpan<byte> sent);

/// <summary>
/// One end of a link within one thread. A read never joins two writes, so USB packets and datagrams keep their edges.
/// </summary>
public sealed class MemoryLink : ILink
{
    private readonly Queue<int> _writeLengths = new(64);
    private byte[] _inbox = new byte[4096];
    private int _start;
    private int _end;
    private int _leftOfWrite;
    private MemoryLink _peer;
    private bool _isDisposed;

    private MemoryLink(string name) => (Name, _peer) = (name, this);

    public string Name { get; }

    public bool IsOpen => !_isDisposed && (!_peer._isDisposed || HasInput);

    public int Backlog => 0;

    public bool HasInput => !_isDisposed && _end > _start;

    /// <summary>Sees, and may damage, all that this end writes.</summary>
    public Tap? Tap { get; set; }

    public static (MemoryLink Host, MemoryLink Device) CreatePair(string name)
    {
        var (host, device) = (new MemoryLink(name), new MemoryLink(name));
        (host._peer, device._peer) = (device, host);
        return (host, device);
    }

    public int Read(Span<byte> buffer)
    {
        if (!HasInput)
        {
            return 0;
        }

        _leftOfWrite = _leftOfWrite > 0 ? _leftOfWrite : _writeLengths.Dequeue();
        var count = Math.Min(_leftOfWrite, buffer.Length);
        _inbox.AsSpan(_start, count).CopyTo(buffer);
        _leftOfWrite -= count;
        _start += count;
        if (_start == _end)
        {
            _start = _end = 0;
        }

        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (!_isDisposed && !_peer._isDisposed)
        {
            _peer.Deliver(Tap is null ? bytes : Tap(bytes));
        }
    }

    public void Dispose() => _isDisposed = true;

    private void Deliver(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
        {
            return;
        }

        if (_end + bytes.Length > _inbox.Length)
        {
            Array.Resize(ref _inbox, 2 * (_end + bytes.Length));
        }

        bytes.CopyTo(_inbox.AsSpan(_end));
        _end += bytes.Length;
        _writeLengths.Enqueue(bytes.Length);
    }
}
