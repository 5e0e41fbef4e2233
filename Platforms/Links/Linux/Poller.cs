using System.Diagnostics;
using System.Net.Sockets;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Linux;

/// <summary>Waits on every link, and on being woken, in one system call.</summary>
internal sealed class Poller : ILinkSet
{
    [ThreadStatic]
    private static bool _areTimersTight;

    private readonly Closings _closings = new();
    private readonly Lock _gate = new();
    private readonly int _wakeUp = Libc.OpenEvent();

    // Replaced whole when a link comes or goes, so that waiting takes no lock.
    private volatile Watched _watched = new([]);
    private volatile bool _isDisposed;
    private (IPolled[] Links, Epoll Epoll)? _current;

    public Poller()
    {
        if (_wakeUp < 0)
        {
            throw new IOException($"cannot make an event descriptor: {Libc.Describe(Libc.Error)}");
        }
    }

    public Connection OpenSerial(SerialEndpoint port)
    {
        _closings.Finish();
        return SerialDevice.Open(port, out var descriptor) is { } fault
            ? new Connection(null, fault)
            : Connection.To(Watch(new StreamLink(port.Path, descriptor, () => ReleaseSerial(descriptor))));
    }

    public ILink Adopt(Socket socket, string name)
    {
        socket.Blocking = false;
        var descriptor = (int)socket.SafeHandle.DangerousGetHandle();
        return socket.SocketType == SocketType.Dgram
            ? Watch(new DatagramLink(name, descriptor, socket))
            : Watch(new StreamLink(name, descriptor, () => ReleaseSocket(socket, descriptor)));
    }

    public ILink Watch(IPolled link)
    {
        lock (_gate)
        {
            if (_isDisposed)
            {
                link.Dispose();
            }
            else
            {
                _watched = new([.. _watched.Links, link]);
            }
        }

        return link;
    }

    public void Wait(TimeSpan timeout)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (!_areTimersTight)
        {
            Libc.TightenTimers();
            _areTimersTight = true;
        }

        var (links, entries) = _watched;
        var hasAnyClosed = false;
        for (var i = 0; i < links.Length; i++)
        {
            entries[i] = links[i].Interest;
            hasAnyClosed |= !links[i].IsOpen;
        }

        entries[^1] = new PollEntry { Descriptor = _wakeUp, Wanted = PollEvents.Input };
        if (Poll(EpollFor(links), entries, hasAnyClosed ? TimeSpan.Zero : timeout) > 0)
        {
            Dispatch(links, entries);
        }

        if (hasAnyClosed)
        {
            ForgetClosedLinks();
        }
    }

    public void Wake()
    {
        lock (_gate)
        {
            if (!_isDisposed)
            {
                Libc.Write(_wakeUp, [1, 0, 0, 0, 0, 0, 0, 0]);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            Libc.Close(_wakeUp);
            _current?.Epoll.Dispose();
        }

        Array.ForEach(_watched.Links, link => link.Dispose());
        _closings.Finish();
    }

    private static int Poll(Epoll epoll, PollEntry[] entries, TimeSpan timeout)
    {
        var (start, left) = (Stopwatch.GetTimestamp(), timeout);
        int ready;
        while ((ready = epoll.Poll(entries, left)) < 0 && Libc.Error == Errno.Interrupted && left > TimeSpan.Zero)
        {
            left = timeout - Stopwatch.GetElapsedTime(start);
        }

        return ready;
    }

    /// <summary>Closing with input unread would reset the connection, and could cost the far end our last bytes.</summary>
    private static void ReleaseSocket(Socket socket, int descriptor)
    {
        Span<byte> unread = stackalloc byte[4096];
        for (var i = 0; i < 16 && Libc.Read(descriptor, unread) > 0; i++) { }

        socket.Dispose();
    }

    /// <summary>A new one for each set of links, since a new link may have the descriptor of one that has gone.</summary>
    private Epoll EpollFor(IPolled[] links)
    {
        if (_current?.Links != links)
        {
            lock (_gate)
            {
                ObjectDisposedException.ThrowIf(_isDisposed, this);
                _current?.Epoll.Dispose();
                _current = (links, new Epoll(links.Length + 1));
            }
        }

        return _current.Value.Epoll;
    }

    private void ReleaseSerial(int descriptor)
    {
        if (Tty.UnsentBytes(descriptor) == 0)
        {
            Libc.Unlock(descriptor);
        }

        _closings.Start(() => Tty.DrainAndClose(descriptor));
    }

    private void Dispatch(IPolled[] links, PollEntry[] entries)
    {
        for (var i = 0; i < links.Length; i++)
        {
            if (entries[i].Seen != PollEvents.None)
            {
                links[i].Notice(entries[i].Seen);
            }
        }

        if (entries[^1].Seen != PollEvents.None)
        {
            Libc.Read(_wakeUp, stackalloc byte[8]);
        }
    }

    private void ForgetClosedLinks()
    {
        lock (_gate)
        {
            _watched = new(Array.FindAll(_watched.Links, link => link.IsOpen));
        }
    }

    private sealed record Watched(IPolled[] Links, PollEntry[] Entries)
    {
        public Watched(IPolled[] links)
            : this(links, new PollEntry[links.Length + 1]) { }
    }
}
