using Backbox.Controller.Cli.Commands;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>All that <c>backbox run</c> starts: the loop, the rules and the services around them.</summary>
internal static class MachineHost
{
    public static async Task<int> Run(string machine, RunOptions options)
    {
        // Loading the machine and building the host take about as long as each other, so each gets a core.
        MachineLoop? madeLoop = null;
        var building = Task.Run(() => Build(options, () => madeLoop!));
        if (MachineArgument.Load(machine, withTests: false) is not { } config)
        {
            return ExitCode.Problem;
        }

        var seed = Random.Shared.Next();
        var data = options.Data ?? Path.Combine(config.Folder, "data");
        var play = new PlayOptions { Data = new DiskFolder(data), Seed = seed };
        using var loop = madeLoop = new MachineLoop(config, options.IsSimulated, options.Ports, play);
        using var rules = new RulesHost(loop.Machine, new RulesOptions { Seed = seed });
        var files = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder);
        using var recorder = new Recorder(
            loop.Machine,
            new RecorderOptions(play.Data.Describe(RecordingFolder.Name), seed, files.Texts)
        );
        using (var host = await building)
        {
            using var signals = new Signals(host.Services.GetRequiredService<IHostApplicationLifetime>().StopApplication);
            _ = host.Services.GetRequiredService<MachineService>();
            await using var web = options.Listen is null ? null : WebService.Open(loop, rules, options.Listen, data);
            if ((options.Listen is not null && web is null) || !rules.Load(files))
            {
                return ExitCode.Problem;
            }

            using var watcher = rules.Watch();
            loop.InSlack = rules.CollectInSlack;
            await host.StartAsync();
            if (!options.IsSimulated)
            {
                WarmUp.Start();
            }

            web?.Start();
            await host.WaitForShutdownAsync();
        }

        return Conclude(loop);
    }

    /// <param name="loop">Not called until a service is asked for.</param>
    private static IHost Build(RunOptions options, Func<MachineLoop> loop)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder
            .Logging.SetMinimumLevel(LogLevel.Information)
            .AddFilter("Microsoft", LogLevel.Error)
            .AddConsoleFormatter<LogFormatter, ConsoleFormatterOptions>()
            .AddConsole(console =>
            {
                // A terminal that is paused must never hold up the loop.
                console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
                (console.FormatterName, console.LogToStandardErrorThreshold) = (LogFormatter.FormatName, LogLevel.Trace);
            });
        builder
            .Services.AddSingleton(services => new MachineService(
                loop(),
                services.GetRequiredService<IHostApplicationLifetime>(),
                services.GetRequiredService<ILogger<MachineService>>()
            ))
            .AddHostedService(services => services.GetRequiredService<MachineService>());
        if (SystemdService.IsExpected)
        {
            builder.Services.AddHostedService(_ => new SystemdService(loop()));
        }

        if (options.IsSimulated)
        {
            builder.Services.AddHostedService(_ => new SimKeyboard(loop().Simulation!));
        }

        return builder.Build();
    }

    /// <summary>Tells how a loop has ended, and returns the exit code.</summary>
    public static int Conclude(MachineLoop loop)
    {
        if (loop.Ended.Exception?.InnerException is { } crash)
        {
            Output.Messages.Line(
                Severity.Error,
                $"Backbox has crashed, and has turned off every board it could reach. Please report this: {crash}"
            );
            return ExitCode.Problem;
        }

        if (loop.Machine.Failure is { } failure)
        {
            Output.Messages.Line(Severity.Error, failure.Message);
            return ExitCode.Problem;
        }

        var unreached = loop.Machine.Boards.Where(board => !board.IsConfirmedOff).Select(board => $"\"{board.Name}\"").ToList();
        Output.Messages.Line(
            unreached.Count == 0 ? Severity.Info : Severity.Warning,
            unreached.Count == 0
                ? "Stopped. Every output is off."
                : $"Stopped, but platform {string.Join(" and ", unreached)} could not be reached to turn it off."
        );

        // A board that never answered was never driven either.
        return loop.Machine.Boards.Any(board => board is { IsEssential: true, IsConfirmedOff: false, Polls: > 0 })
            ? ExitCode.Problem
            : ExitCode.Done;
    }
}
