namespace Backbox.Controller.Engine.Storage;

/// <summary>The few steps that a save is made of. Each may throw what the disk throws.</summary>
public interface IDataFolder
{
    /// <summary>False if no call can take any time, so that saves need no thread of their own.</summary>
    bool MayBlock { get; }

    /// <summary>A file as messages name it.</summary>
    string Describe(string name);

    bool Exists(string name);

    /// <summary>Gives no more than <paramref name="mostBytes"/> from the start of the file.</summary>
    byte[] Read(string name, int mostBytes);

    /// <summary>Returns once the bytes are on the disk itself.</summary>
    void Write(string name, byte[] bytes);

    /// <summary>In one step, over any file of the new name.</summary>
    void Rename(string from, string to);

    /// <summary>Returns once the folder's own list of files is on the disk.</summary>
    void Sync();
}

/// <summary>Stored data that lasts as long as this object: for tests and simulations.</summary>
public sealed class MemoryFolder : IDataFolder
{
    public Dictionary<string, byte[]> Files { get; } = [];

    public bool MayBlock => false;

    public string Describe(string name) => name;

    public bool Exists(string name) => Files.ContainsKey(name);

    public byte[] Read(string name, int mostBytes) => [.. Files[name].Take(mostBytes)];

    public void Write(string name, byte[] bytes) => Files[name] = bytes;

    public void Rename(string from, string to)
    {
        Files[to] = Files[from];
        Files.Remove(from);
    }

    public void Sync() { }
}
