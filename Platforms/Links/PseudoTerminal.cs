using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Linux;

namespace Backbox.Platforms.Links;

/// <summary>
/// The device's end of a serial port that hosts open at <see cref="Path"/>, as often as they like. As on a real line, what is
/// sent while nobody listens is lost. It needs no wait before a read. Disposing of it pulls the cable. Linux only.
/// </summary>
public sealed class PseudoTerminal : ILink, IPolled
{
    private readonly int _master;
    private readonly Outlet _outlet;
    private bool _isInputIgnored;

    public PseudoTerminal()
    {
        if (!IsSupported)
        {
            throw new PlatformNotSupportedException("emulated serial ports need Linux; elsewhere, use --sim");
        }

        _master = Libc.OpenTerminal("/dev/ptmx");
        if (_master < 0 || !Tty.MakeRaw(_master, 115200) || Tty.UnlockPseudoTerminal(_master) is not { } path)
        {
            var reason = Libc.Describe(Libc.Error);
            Libc.Close(_master);
            throw new IOException($"cannot make a pseudo-terminal: {reason}");
        }

        Path = path;
        _outlet = new Outlet(_master);

        // The master only reports that there is no host once the other end has been opened and closed.
        DropUnreadOutput();
    }

    internal static bool IsSupported => Libc.IsUsable;

    public string Path { get; }

    public string Name => Path;

    public bool IsOpen { get; private set; } = true;

    /// <summary>Whether a host had the port open at the latest read or write.</summary>
    internal bool HasHost { get; private set; }

    public int Backlog => _outlet.Backlog;

    /// <summary>With no host, or with input that the device leaves lying, a wait would end at once, again and again.</summary>
    PollEntry IPolled.Interest =>
        new() { Descriptor = IsOpen && HasHost && !_isInputIgnored ? _master : -1, Wanted = PollEvents.Input | _outlet.Wanted };

    void IPolled.Notice(PollEvents events)
    {
        _isInputIgnored = events != PollEvents.Output;
        _outlet.Flush();
    }

    public int Read(Span<byte> buffer)
    {
        if (!IsOpen || buffer.IsEmpty)
        {
            return 0;
        }

        _isInputIgnored = false;
        _outlet.Flush();
        var count = Libc.Read(_master, buffer);
        SetHost(count > 0 || (count < 0 && Libc.Error == Errno.Again));
        return Math.Max(count, 0);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (!IsOpen)
        {
            return;
        }

        Span<PollEntry> state = [new PollEntry { Descriptor = _master }];
        Libc.Poll(state, TimeSpan.Zero);
        SetHost((state[0].Seen & PollEvents.HangUp) == 0);
        if (HasHost)
        {
            // A host that has stopped reading loses bytes, as in a UART's overrun.
            _outlet.Flush();
            _outlet.TryWrite(bytes);
        }
    }

    public void Dispose()
    {
        if (IsOpen)
        {
            IsOpen = false;
            _outlet.Clear();
            Libc.Close(_master);
        }
    }

    private void SetHost(bool isPresent)
    {
        if (HasHost && !isPresent)
        {
            DropUnreadOutput();
        }

        HasHost = isPresent;
    }

    private void DropUnreadOutput()
    {
        _outlet.Clear();
        if (Libc.OpenTerminal(Path) is >= 0 and var hostEnd)
        {
            Tty.DropInput(hostEnd);
            Libc.Close(hostEnd);
        }
    }
}
