using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Backbox.Platforms.Links;

namespace Backbox.Tests.Bench.Program;

/// <summary>The built program in a shell's session on a real pseudo-terminal, which is its controlling terminal.</summary>
internal sealed partial class Terminal : IDisposable
{
    /// <summary>The terminal's settings are printed before and after, so that a test can see them put back.</summary>
    private const string Script = """
        exec <"$0" >"$0" 2>&1
        trap : INT
        stty sane rows 24 cols 100
        echo "settings $(stty -g)"
        "$@"
        echo "exit $? settings $(stty -g) end"
        read done
        """;

    private readonly PseudoTerminal _terminal = new();
    private readonly Process _shell;
    private readonly StringBuilder _all = new();
    private int _seen;

    public Terminal(params IEnumerable<string> arguments) =>
        _shell = Process.Start(
            new ProcessStartInfo("setsid", ["-w", "sh", "-c", Script, _terminal.Path, BackboxProcess.Executable, .. arguments])
            {
                Environment = { ["TERM"] = "xterm", ["NO_COLOR"] = "1" },
            }
        )!;

    /// <summary>All that has been shown, control sequences included.</summary>
    public string Raw => _all.ToString();

    public Terminal Type(string keys)
    {
        _terminal.Write(Encoding.UTF8.GetBytes(keys));
        return this;
    }

    /// <summary>Waits for a pattern, after the place where the last one was found.</summary>
    public Terminal Expect(string pattern)
    {
        var buffer = new byte[4096];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < 60.Seconds(); Thread.Sleep(5))
        {
            while (_terminal.Read(buffer) is > 0 and var count)
            {
                _all.Append(Encoding.UTF8.GetString(buffer, 0, count));
            }

            if (new Regex(pattern).Match(Raw, _seen) is { Success: true } match)
            {
                _seen = match.Index + match.Length;
                return this;
            }
        }

        throw new TimeoutException($"Waited in vain for {pattern}. The terminal showed:\n{Raw.Replace("\e", "^[")}");
    }

    /// <summary>Returns the exit code, and fails the test unless the terminal is as it was found.</summary>
    public int WaitForExit()
    {
        var parts = Ending().Match(Expect(@"exit \d+ settings \S+ end").Raw).Groups;
        Assert.Equal(parts[1].Value, parts[3].Value);
        Assert.True(
            Raw.LastIndexOf("\e[?1049h", StringComparison.Ordinal) <= Raw.LastIndexOf("\e[?1049l", StringComparison.Ordinal)
        );
        return int.Parse(parts[2].Value);
    }

    /// <summary>The window is closed.</summary>
    public void HangUp() => _terminal.Dispose();

    public void Dispose()
    {
        _shell.Kill(entireProcessTree: true);
        _shell.Dispose();
        _terminal.Dispose();
    }

    [GeneratedRegex(@"settings (\S+).*exit (\d+) settings (\S+) end", RegexOptions.Singleline)]
    private static partial Regex Ending();
}
