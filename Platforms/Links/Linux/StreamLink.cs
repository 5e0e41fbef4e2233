namespace Backbox.Platforms.Links.Linux;

/// <summary>A serial port or a TCP connection. A poll and its reply cost one write, one wait and one read.</summary>
internal sealed class StreamLink(string name, int descriptor, Action release) : IPolled
{
    private readonly Outlet _outlet = new(descriptor);
    private bool _hasInput;
    private bool _hasHungUp;
    private bool _isClosed;

    public string Name => name;

    public bool IsOpen => !_isClosed;

    public int Backlog => _outlet.Backlog;

    public PollEntry Interest => new() { Descriptor = IsOpen ? descriptor : -1, Wanted = PollEvents.Input | _outlet.Wanted };

    private bool IsEnding => _hasHungUp || _outlet.HasFailed;

    public void Notice(PollEvents events)
    {
        _hasInput |= (events & PollEvents.Input) != 0;
        _hasHungUp |= (events & PollEvents.Trouble) != 0;
        if ((events & PollEvents.Output) != 0)
        {
            _outlet.Flush();
        }
    }

    public int Read(Span<byte> buffer)
    {
        if (!(_hasInput || IsEnding) || !IsOpen || buffer.IsEmpty)
        {
            return 0;
        }

        var count = Libc.Read(descriptor, buffer);
        _hasInput = count == buffer.Length;
        if (count > 0)
        {
            return count;
        }

        // Letting go at once frees the port's name for the board's return.
        if (count == 0 || Libc.Error != Errno.Again || IsEnding)
        {
            Dispose();
        }

        return 0;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (IsOpen && !IsEnding && !_outlet.TryWrite(bytes))
        {
            Dispose();
        }
    }

    public void Dispose()
    {
        // A cancelled open closes its link from another thread.
        if (!Interlocked.Exchange(ref _isClosed, true))
        {
            _outlet.Clear();
            release();
        }
    }
}
