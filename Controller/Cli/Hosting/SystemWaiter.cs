using System.Diagnostics;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>
/// Real time and real ports for a set-up command. A signal only marks it as cancelled, so nothing is cut off halfway.
/// </summary>
internal sealed class SystemWaiter : IWaiter, IDisposable
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Signals _signals;
    private volatile bool _isCancelled;

    public SystemWaiter() => _signals = new Signals(() => _isCancelled = true);

    public SystemConnector Connector { get; } = new();

    public TimeSpan Now => _clock.Elapsed;

    public bool IsCancelled => _isCancelled;

    public void Wait(TimeSpan longest) => Connector.Wait(longest);

    public void Dispose()
    {
        _signals.Dispose();
        Connector.Dispose();
    }
}
