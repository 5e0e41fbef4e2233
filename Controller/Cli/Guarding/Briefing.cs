namespace Backbox.Controller.Cli.Guarding;

/// <summary>
/// What a guardian is told first. It gets the texts that the controller loaded, since the files may be edited meanwhile.
/// </summary>
internal sealed record Briefing(
    int ControllerId,
    string File,
    IReadOnlyDictionary<string, string> Sources,
    IReadOnlyList<string> Ports
)
{
    public static Briefing Read(BinaryReader reader) =>
        new(
            reader.ReadInt32(),
            reader.ReadString(),
            Enumerable.Range(0, reader.ReadInt32()).ToDictionary(_ => reader.ReadString(), _ => reader.ReadString()),
            [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())]
        );

    public void Write(BinaryWriter writer)
    {
        writer.Write(ControllerId);
        writer.Write(File);
        writer.Write(Sources.Count);
        foreach (var (path, text) in Sources)
        {
            writer.Write(path);
            writer.Write(text);
        }

        writer.Write(Ports.Count);
        Ports.ToList().ForEach(writer.Write);
    }
}

/// <summary>The single bytes that follow the briefing. The end of the stream means that the controller has died.</summary>
internal enum Word : byte
{
    /// <summary>The loop has stepped since the last word, and must go on doing so.</summary>
    Stepping,

    /// <summary>No coil can be on, so a pause is no danger.</summary>
    AtEase,

    /// <summary>The controller has done the all-off itself.</summary>
    Dismissed,
}
