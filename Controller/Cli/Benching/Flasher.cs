using System.ComponentModel;
using System.Diagnostics;
using Backbox.Controller.Cli.Terminal;

namespace Backbox.Controller.Cli.Benching;

/// <summary>The user's own program that writes firmware. It gets its arguments as they were given, with no shell.</summary>
internal sealed class Flasher
{
    private readonly string _program;
    private readonly string[] _arguments;

    /// <summary>A misspelt name must show now, and not once a card sits in its bootloader.</summary>
    public Flasher(IReadOnlyList<string> words, string port)
    {
        _program = Find(words[0])
            ?? throw new IOException($"there is no program {words[0]} that can be run. Nothing was changed");
        _arguments = [.. words.Skip(1).Select(word => word.Replace("{port}", port))];
    }

    /// <summary>Returns null, or how it failed.</summary>
    public string? Run()
    {
        try
        {
            using var process = Process.Start(_program, _arguments);
            process.WaitForExit();
            return process.ExitCode == 0 ? null : $"ended with exit code {process.ExitCode}";
        }
        catch (Win32Exception error)
        {
            return $"could not be started ({error.Message})";
        }
    }

    public override string ToString() => string.Join(' ', _arguments.Prepend(_program).Select(Output.ForShell));

    private static string? Find(string name)
    {
        var folders =
            Path.GetFileName(name) != name ? ["."] : Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        return folders
            .SelectMany(folder => new[] { Path.Combine(folder, name), Path.Combine(folder, $"{name}.exe") })
            .Where(path =>
                File.Exists(path) && (OperatingSystem.IsWindows() || File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute))
            )
            .Select(Path.GetFullPath)
            .FirstOrDefault();
    }
}
