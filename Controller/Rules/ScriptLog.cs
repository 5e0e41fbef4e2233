using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Rules;

/// <summary>Passes on what scripts say and how they fail, without letting a loop flood the machine's log.</summary>
internal sealed class ScriptLog(Log log, Clock clock)
{
    private const int MostRecent = 50;
    private const int LinesPerSecond = 100;
    private const int LongestLine = 2000;

    private readonly List<ScriptError> _recent = [];
    private readonly int[] _linesThisSecond = new int[Enum.GetValues<Severity>().Length];
    private TimeSpan _secondBegan = Time.LongAgo;

    public event Action<ScriptError>? Failed;

    public IReadOnlyList<ScriptError> Recent => _recent;

    public void Say(string text)
    {
        if (HasRoom(Severity.Info))
        {
            log.Info(Tidy(text));
        }
    }

    public void Warn(string file, int line, string message) =>
        WriteOnce(Severity.Warning, new ScriptError(clock.Now, file, line, Tidy(message)));

    /// <summary>
    /// Set while rules are loading: whoever has just saved a file wants to hear what is wrong, even if it is no news.
    /// </summary>
    public bool RepeatsErrors { get; set; }

    public void Fail(string file, int line, string message)
    {
        var error = new ScriptError(clock.Now, file, line, Tidy(message));
        _recent.RemoveAll(earlier => earlier.File == file && earlier.Line == line);
        _recent.Add(error);
        _recent.RemoveRange(0, Math.Max(0, _recent.Count - MostRecent));
        if (RepeatsErrors && HasRoom(Severity.Error))
        {
            log.Error(error.ToString());
        }
        else
        {
            WriteOnce(Severity.Error, error);
        }

        Failed?.Invoke(error);
    }

    /// <summary>Control characters could work the terminal that shows the log.</summary>
    private static string Tidy(string text) =>
        string.Concat(
            text.Take(LongestLine).Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? ' ' : letter)
        ) + (text.Length > LongestLine ? "..." : "");

    private void WriteOnce(Severity severity, ScriptError error)
    {
        if (_linesThisSecond[(int)severity] < LinesPerSecond || clock.Now - _secondBegan >= 1.Seconds())
        {
            _ = log.WriteOnce(severity, error.ToString()) && HasRoom(severity);
        }
    }

    private bool HasRoom(Severity severity)
    {
        if (clock.Now - _secondBegan >= 1.Seconds())
        {
            _secondBegan = clock.Now;
            Array.Clear(_linesThisSecond);
        }

        if (++_linesThisSecond[(int)severity] == LinesPerSecond + 1)
        {
            log.WriteOnce(Severity.Warning, $"the rules log more than {LinesPerSecond} lines a second; the rest are dropped");
        }

        return _linesThisSecond[(int)severity] <= LinesPerSecond;
    }
}
