namespace Backbox.Controller.Engine.Config;

/// <summary>
/// Says which files count as a machine's media, so that <c>check</c> and the pages agree. It waits for the disk.
/// </summary>
public static class MediaFiles
{
    public const string Folder = "media";

    /// <summary>Null unless it is there. Hidden files do not count, nor links within media/, which could lead anywhere.</summary>
    /// <param name="name">From media/, with forward slashes.</param>
    public static FileInfo? Find(string machineFolder, string name)
    {
        try
        {
            var path = Path.Combine(machineFolder, Folder);
            foreach (var part in name.Split('/'))
            {
                path = Path.Combine(path, part);
                if (
                    part is "" or ['.', ..]
                    || part.Any(letter => letter is '\\' or ':' || char.IsControl(letter))
                    || new FileInfo(path).LinkTarget is not null
                )
                {
                    return null;
                }
            }

            return new FileInfo(path) is { Exists: true } file ? file : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The names that <see cref="Find"/> finds.</summary>
    public static IEnumerable<string> List(string machineFolder)
    {
        var root = Path.Combine(machineFolder, Folder);
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
        };
        return !Directory.Exists(root)
            ? []
            : Directory
                .EnumerateFiles(root, "*", options)
                .Select(path => Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/'));
    }
}
