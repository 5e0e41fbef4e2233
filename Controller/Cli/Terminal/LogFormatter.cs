using Backbox.Controller.Hardware.Config;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Backbox.Controller.Cli.Terminal;

/// <summary>One plain line for each message, after the time of day.</summary>
internal sealed class LogFormatter() : ConsoleFormatter(FormatName)
{
    public const string FormatName = "backbox";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var severity = logEntry.LogLevel switch
        {
            >= LogLevel.Error => Severity.Error,
            LogLevel.Warning => Severity.Warning,
            _ => Severity.Info,
        };
        var message = Output.Printable(logEntry.Formatter(logEntry.State, logEntry.Exception));
        textWriter.WriteLine($"{DateTime.Now:HH:mm:ss.fff} {Output.Messages.Label(severity)}{message}");
        if (logEntry.Exception is not null)
        {
            textWriter.WriteLine(logEntry.Exception);
        }
    }
}
