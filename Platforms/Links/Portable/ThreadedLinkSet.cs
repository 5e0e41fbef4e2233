using System.Net.Sockets;
using System.Runtime.InteropServices;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Linux;

namespace Backbox.Platforms.Links.Portable;

/// <summary>The links of any system that .NET runs on. Waits are whole milliseconds.</summary>
internal sealed partial class ThreadedLinkSet : ILinkSet
{
    private readonly Closings _closings = new();
    private readonly List<ThreadedLink> _links = [];
    private readonly object _signal = new();
    private bool _isWoken;
    private bool _isDisposed;

    public ThreadedLinkSet()
    {
        // Windows otherwise ends waits on a 15.6 ms tick.
        if (OperatingSystem.IsWindows())
        {
            _ = timeBeginPeriod(1);
        }
    }

    public Connection OpenSerial(SerialEndpoint port)
    {
        _closings.Finish();
        var (opened, fault) = BlockingSerialPort.Open(port, withFlock: Libc.IsUsable);
        return new Connection(opened is null ? null : Add(port.Path, opened), fault);
    }

    public ILink Adopt(Socket socket, string name) => Add(name, new BlockingSocket(socket));

    public void Wait(TimeSpan timeout)
    {
        bool hasNews;
        lock (_links)
        {
            hasNews = _links.RemoveAll(link => !link.IsOpen) > 0 || _links.Exists(link => link.HasInput);
        }

        lock (_signal)
        {
            if (!hasNews && !_isWoken && timeout > TimeSpan.Zero)
            {
                Monitor.Wait(_signal, (int)Math.Min(Math.Ceiling(timeout.TotalMilliseconds), int.MaxValue));
            }

            _isWoken = false;
        }
    }

    public void Wake()
    {
        lock (_signal)
        {
            _isWoken = true;
            Monitor.Pulse(_signal);
        }
    }

    public void Dispose()
    {
        lock (_links)
        {
            _isDisposed = true;
            _links.ForEach(link => link.Dispose());
        }

        _closings.Finish();
        if (OperatingSystem.IsWindows())
        {
            _ = timeEndPeriod(1);
        }
    }

    private ThreadedLink Add(string name, IBlockingPort port)
    {
        var link = new ThreadedLink(name, port, _closings, Wake);
        lock (_links)
        {
            _links.Add(link);
            if (_isDisposed)
            {
                link.Dispose();
            }
        }

        return link;
    }

    [LibraryImport("winmm.dll")]
    private static partial uint timeBeginPeriod(uint milliseconds);

    [LibraryImport("winmm.dll")]
    private static partial uint timeEndPeriod(uint milliseconds);
}
