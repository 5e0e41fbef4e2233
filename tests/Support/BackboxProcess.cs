using System.Diagnostics;
using System.Text;

namespace Backbox.Tests.Support;

/// <summary>
/// The built program, as a user runs it. The test project must reference the Cli, which puts it beside the tests.
/// </summary>
public sealed class BackboxProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();

    public BackboxProcess(params IEnumerable<string> arguments)
        : this(arguments, []) { }

    public BackboxProcess(IEnumerable<string> arguments, (string Name, string Value)[] environment)
    {
        // A test run in the background inherits an ignored SIGINT, and under nohup SIGHUP, which a terminal's user does not.
        string[] words = OperatingSystem.IsLinux()
            ? ["env", "--default-signal", Executable, .. arguments]
            : [Executable, .. arguments];
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public static string Executable =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "backbox.exe" : "backbox");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Output => Read(_output);

    /// <summary>Standard error, which its guardian shares.</summary>
    public string Errors => Read(_errors);

    /// <summary>Runs a command to its end.</summary>
    public static (int ExitCode, string Output, string Errors) Run(params IEnumerable<string> arguments)
    {
        using var process = new BackboxProcess(arguments);
        process._process.StandardInput.Close();
        return (process.WaitForExit(), process.Output, process.Errors);
    }

    /// <param name="signal">As <c>kill</c> names it, such as TERM.</param>
    public static void Signal(int processId, string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {processId}"]);
        kill.WaitForExit();
    }

    public void Type(string text)
    {
        _process.StandardInput.Write(text);
        _process.StandardInput.Flush();
    }

    /// <summary>Patient enough for a loaded computer: how soon things happen is for benchmarks to say.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(5))
        {
            if (clock.Elapsed > 60.Seconds())
            {
                throw new TimeoutException($"Waited in vain. The program said:\n{Output}\n{Errors}");
            }
        }
    }

    /// <summary>Waits for the text on either stream.</summary>
    public BackboxProcess WaitFor(string text)
    {
        WaitUntil(() => Output.Contains(text) || Errors.Contains(text));
        return this;
    }

    /// <summary>Returns once its guardian has gone too, and all that they wrote has been read.</summary>
    public int WaitForExit()
    {
        var exited = _process.WaitForExitAsync();
        WaitUntil(() => exited.IsCompleted);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
