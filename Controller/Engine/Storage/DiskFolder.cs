using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Backbox.Controller.Engine.Storage;

/// <summary>A folder on disk. It is made when the first file is saved.</summary>
public sealed class DiskFolder(string path) : IDataFolder
{
    private readonly string _path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public bool MayBlock => true;

    public string Describe(string name) => Path.Combine(_path, name);

    public bool Exists(string name) => File.Exists(Describe(name));

    public byte[] Read(string name, int mostBytes)
    {
        using var file = File.OpenRead(Describe(name));
        var bytes = new byte[Math.Min(file.Length, mostBytes)];
        file.ReadExactly(bytes);
        return bytes;
    }

    public void Write(string name, byte[] bytes)
    {
        if (!Directory.Exists(_path))
        {
            Sync(Directory.CreateDirectory(_path).Parent!.FullName);
        }

        using var file = File.Create(Describe(name));
        file.Write(bytes);
        file.Flush(flushToDisk: true);
    }

    public void Rename(string from, string to) => File.Move(Describe(from), Describe(to), overwrite: true);

    public void Sync() => Sync(_path);

    /// <summary>.NET will not open a folder. Windows has no such call, and journals a rename by itself.</summary>
    private static void Sync(string folder)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(folder + '\0'), flags: 0) is >= 0 and var descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
