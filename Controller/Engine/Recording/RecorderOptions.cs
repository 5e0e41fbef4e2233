namespace Backbox.Controller.Engine.Recording;

/// <param name="Folder">Made if it is missing. With null, all the work is done and nothing is kept.</param>
/// <param name="Seed">That of both the game and the rules.</param>
/// <param name="Rules">The text of the rules' files, by name.</param>
public sealed record RecorderOptions(string? Folder, int Seed, IReadOnlyDictionary<string, string> Rules)
{
    /// <summary>A part of this size ends as soon as no game is on.</summary>
    public long PartBytes { get; init; } = 1 << 20;

    /// <summary>A part of this size ends even during a game.</summary>
    public long LargestPart => 4 * PartBytes;

    public long TotalBytes { get; init; } = 100 << 20;

    /// <summary>For virtual time, which outruns any disk: the loop waits, where it would otherwise leave a gap.</summary>
    public bool WaitsForDisk { get; init; }

    public Func<string, Stream> CreateFile { get; init; } =
        path => new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
}
