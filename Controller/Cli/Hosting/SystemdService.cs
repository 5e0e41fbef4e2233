using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>Tells systemd that Backbox is up, and feeds its watchdog for only as long as the loop keeps stepping.</summary>
internal sealed class SystemdService(MachineLoop loop) : BackgroundService
{
    private static readonly TimeSpan FeedSpacing = 500.Ms();

    public static bool IsExpected => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NOTIFY_SOCKET"));

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var systemd = new SystemdNotifier();

        // Ready does not wait for the boards: a cabinet whose coil supply comes on later must not fail to start.
        systemd.Notify(ServiceState.Ready);
        using var timer = new PeriodicTimer(FeedSpacing);
        try
        {
            for (var steps = 0L; await timer.WaitForNextTickAsync(stoppingToken);)
            {
                if (loop.Steps > steps)
                {
                    steps = loop.Steps;
                    systemd.Notify(
                        new ServiceState($"WATCHDOG=1\nSTATUS={(loop.Machine.IsReady ? "Running" : "Waiting for a board")}")
                    );
                }
            }
        }
        catch (OperationCanceledException)
        {
            systemd.Notify(ServiceState.Stopping);
        }
    }
}
