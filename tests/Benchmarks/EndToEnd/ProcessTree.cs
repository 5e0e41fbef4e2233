namespace Backbox.Tests.Benchmarks.EndToEnd;

/// <summary>
/// What a process and its children use together. Memory is the proportional set size, which counts shared pages once.
/// </summary>
internal sealed record ProcessTree(TimeSpan Cpu, double MemoryMb)
{
    public static ProcessTree Read(int id)
    {
        using var process = System.Diagnostics.Process.GetProcessById(id);
        var kilobytes = File.ReadLines($"/proc/{id}/smaps_rollup")
            .First(line => line.StartsWith("Pss:", StringComparison.Ordinal))[4..^2];
        return Directory
            .GetDirectories($"/proc/{id}/task")
            .SelectMany(thread => Children(thread).Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(child => Read(int.Parse(child)))
            .Aggregate(new ProcessTree(process.TotalProcessorTime, double.Parse(kilobytes) / 1024), (sum, child) =>
                new ProcessTree(sum.Cpu + child.Cpu, sum.MemoryMb + child.MemoryMb)
            );
    }

    private static string Children(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/children");
        }
        catch (IOException)
        {
            // The thread has just ended.
            return "";
        }
    }
}
