using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Loop;

public sealed record LogLine(TimeSpan At, Severity Severity, string Message);

/// <summary>What the machine has to tell its builder. Listeners run on the loop's thread and must not block.</summary>
public sealed class Log(Clock clock)
{
    private const int MostRemembered = 512;
    private static readonly TimeSpan QuietTime = 10.Seconds();

    private readonly Dictionary<string, TimeSpan> _lastWritten = [];

    public event Action<LogLine>? Written;

    public void Info(string message) => Write(Severity.Info, message);

    public void Warning(string message) => Write(Severity.Warning, message);

    public void Error(string message) => Write(Severity.Error, message);

    public void Write(Severity severity, string message) => Written?.Invoke(new LogLine(clock.Now, severity, message));

    /// <summary>
    /// For what a loop in a script or a bad switch can cause many times a second: the same words are dropped for a while.
    /// </summary>
    /// <returns>Whether it was written.</returns>
    public bool WriteOnce(Severity severity, string message)
    {
        if (_lastWritten.TryGetValue(message, out var last) && clock.Now - last < QuietTime)
        {
            return false;
        }

        if (_lastWritten.Count == MostRemembered)
        {
            _lastWritten.Clear();
        }

        _lastWritten[message] = clock.Now;
        Write(severity, message);
        return true;
    }
}
