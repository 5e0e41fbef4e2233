namespace Backbox.Platforms.Links.Linux;

/// <summary>The process that has a port.</summary>
internal sealed record PortHolder(int Id, string[] Arguments)
{
    private const int LongestCommandLine = 200;

    public string CommandLine
    {
        get
        {
            var line = string.Concat(string.Join(' ', Arguments).Select(letter => char.IsControl(letter) ? ' ' : letter));
            return line.Length > LongestCommandLine ? line[..LongestCommandLine] + "..." : line;
        }
    }

    public bool IsBackbox =>
        Path.GetFileName(Arguments[0]) switch
        {
            "backbox" => true,
            "dotnet" => Path.GetFileName(Arguments.FirstOrDefault(word => Path.GetExtension(word) == ".dll")) == "backbox.dll",
            _ => false,
        };

    public static PortHolder? Find(string path) =>
        Lockers(path)
            .Concat(Openers(path))
            .Select(id => new PortHolder(id, ArgumentsOf(id)))
            .FirstOrDefault(holder => holder.Arguments.Length > 0);

    private static string[] ArgumentsOf(int id) =>
        SystemFiles.Text($"/proc/{id}/cmdline").Split('\0', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// Anyone may read these lines, whoever holds the lock: <c>1: FLOCK ADVISORY WRITE 2897 00:05:412 0 EOF</c>.
    /// </summary>
    private static IEnumerable<int> Lockers(string path)
    {
        if (Libc.Status(path) is not { } status)
        {
            yield break;
        }

        var file = $"{status.FileSystemMajor:x2}:{status.FileSystemMinor:x2}:{status.Inode}";
        foreach (var line in SystemFiles.Text("/proc/locks").Split('\n'))
        {
            if (
                line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, "FLOCK", _, _, var holder, var locked, ..]
                && locked == file
                && int.TryParse(holder, out var id)
            )
            {
                yield return id;
            }
        }
    }

    /// <summary>Finds a holder that used TIOCEXCL, or inherited its lock, if we may look at its descriptors.</summary>
    private static IEnumerable<int> Openers(string path)
    {
        var device = SystemFiles.Target(path);
        foreach (var process in SystemFiles.Entries("/proc"))
        {
            if (
                int.TryParse(Path.GetFileName(process), out var id)
                && id != Environment.ProcessId
                && SystemFiles.Entries($"{process}/fd").Any(descriptor => SystemFiles.Target(descriptor) == device)
            )
            {
                yield return id;
            }
        }
    }
}
