namespace Backbox.Platforms.Links.Linux;

/// <summary>A connected UDP socket. An error only tells of an earlier datagram's fate, so none closes the link.</summary>
internal sealed class DatagramLink(string name, int descriptor, IDisposable socket) : IPolled
{
    private const int MostSkippedInOneRead = 16;

    private bool _hasInput;

    public string Name => name;

    public bool IsOpen { get; private set; } = true;

    public int Backlog => 0;

    public PollEntry Interest => new() { Descriptor = IsOpen ? descriptor : -1, Wanted = PollEvents.Input };

    public void Notice(PollEvents events) => _hasInput = true;

    public int Read(Span<byte> buffer)
    {
        for (var i = 0; i < MostSkippedInOneRead && _hasInput && IsOpen && !buffer.IsEmpty; i++)
        {
            var count = Libc.Read(descriptor, buffer);
            if (count > 0)
            {
                return count;
            }

            _hasInput = count == 0 || Libc.Error != Errno.Again;
        }

        return 0;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        // A write that reports an earlier refusal has sent nothing.
        if (IsOpen && !bytes.IsEmpty && Libc.Write(descriptor, bytes) < 0 && Libc.Error != Errno.Again)
        {
            Libc.Write(descriptor, bytes);
        }
    }

    public void Dispose()
    {
        IsOpen = false;
        socket.Dispose();
    }
}
