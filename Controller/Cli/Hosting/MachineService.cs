using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>Ties the loop's life to the host's: either ends the other.</summary>
internal sealed partial class MachineService : IHostedLifecycleService
{
    private readonly MachineLoop _loop;
    private readonly IHostApplicationLifetime _lifetime;
    private readonly ILogger _logger;

    public MachineService(MachineLoop loop, IHostApplicationLifetime lifetime, ILogger<MachineService> logger)
    {
        (_loop, _lifetime, _logger) = (loop, lifetime, logger);
        loop.Machine.Log.Written += Forward;
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _loop.Ended.ContinueWith(_ => _lifetime.StopApplication(), TaskScheduler.Default);
        _loop.Start();
        return Task.CompletedTask;
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>The coils go off first, however long the other services take to stop.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        _loop.Stop();
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken) =>
        await _loop.Ended.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(Message = "{Text}")]
    private static partial void Write(ILogger logger, LogLevel level, string text);

    private void Forward(LogLine line)
    {
        var level = line.Severity switch
        {
            Severity.Error => LogLevel.Error,
            Severity.Warning => LogLevel.Warning,
            _ => LogLevel.Information,
        };
        Write(_logger, level, line.Message);
    }
}
