using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Opp;

namespace Backbox.Tests.Support;

/// <summary>A machine's folder that lasts for one test.</summary>
public sealed class MachineFolder : IDisposable
{
    /// <param name="yaml">machine.yaml, less its <c>format</c> line, which is added at the end so that line numbers hold.</param>
    public MachineFolder(string? yaml = null)
    {
        if (yaml is not null)
        {
            Write("machine.yaml", yaml + "\nformat: 1\n");
        }
    }

    public string Path { get; } = Directory.CreateTempSubdirectory("backbox test ").FullName;

    public IReadOnlyList<IPlatform> Platforms { get; init; } = [new OppPlatform()];

    public MachineFolder Write(string file, string text) => Write(file, System.Text.Encoding.UTF8.GetBytes(text));

    public MachineFolder Write(string file, byte[] bytes)
    {
        var path = System.IO.Path.Combine(Path, file);
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return this;
    }

    /// <summary>The machine's problems, as <c>backbox check</c> words them.</summary>
    public IReadOnlyList<string> Check()
    {
        var problems = new Problems();
        MachineLoader.Load(Path, Platforms, problems);
        return [.. problems.All.Select(problem => problem.ToString())];
    }

    /// <summary>Fails the test if the machine has an error.</summary>
    public MachineConfig Load()
    {
        var problems = new Problems();
        var config = MachineLoader.Load(Path, Platforms, problems);
        return problems.HasErrors ? throw new InvalidOperationException(string.Join('\n', problems.All)) : config;
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
