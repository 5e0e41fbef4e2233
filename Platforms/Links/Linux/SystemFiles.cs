namespace Backbox.Platforms.Links.Linux;

/// <summary>Files under /proc and /sys come and go, and many are private. One that cannot be read counts as empty.</summary>
internal static class SystemFiles
{
    public static string Text(string path) => OrElse(() => File.ReadAllText(path).Trim(), "");

    public static string[] Entries(string folder) => OrElse(() => Directory.GetFileSystemEntries(folder), []);

    /// <summary>Where a chain of symbolic links ends, or the path itself.</summary>
    public static string Target(string path) =>
        OrElse(() => File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path, path);

    private static T OrElse<T>(Func<T> read, T nothing)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return nothing;
        }
    }
}
