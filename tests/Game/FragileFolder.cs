using Backbox.Controller.Engine.Storage;

namespace Backbox.Tests.Game;

/// <summary>A folder whose power is cut after some steps. A write that is cut leaves half its bytes.</summary>
internal sealed class FragileFolder(MemoryFolder disk, int steps) : IDataFolder
{
    private int _stepsLeft = steps;

    public List<string> Steps { get; } = [];

    public bool MayBlock => false;

    public string Describe(string name) => name;

    public bool Exists(string name) => disk.Exists(name);

    public byte[] Read(string name, int mostBytes) => disk.Read(name, mostBytes);

    public void Write(string name, byte[] bytes)
    {
        Step("create", () => disk.Write(name, []));
        Step("write", () => disk.Write(name, bytes[..(bytes.Length / 2)]));
        Step("flush", () => disk.Write(name, bytes));
    }

    public void Rename(string from, string to) => Step("rename", () => disk.Rename(from, to));

    public void Sync() => Step("sync", disk.Sync);

    private void Step(string name, Action step)
    {
        if (_stepsLeft-- <= 0)
        {
            throw new IOException("The power is off.");
        }

        Steps.Add(name);
        step();
    }
}
