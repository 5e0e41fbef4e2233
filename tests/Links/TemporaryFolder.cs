namespace Backbox.Tests.Links;

internal sealed class TemporaryFolder : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("backbox-links-");

    /// <summary>A path in the folder, with the folders above it made.</summary>
    public string this[string name]
    {
        get
        {
            var path = Path.Combine(_folder.FullName, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return path;
        }
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
