namespace Backbox.Controller.Hardware.Config;

/// <summary>A spot in a user's file. Lines and columns count from 1; the file is relative to the machine's folder.</summary>
public readonly record struct Place(string File, int Line, int Column)
{
    /// <summary>
    /// This place as a message about <paramref name="other"/> names it: the file is left out if it is the same.
    /// </summary>
    public string SeenFrom(Place other) => File == other.File ? $"line {Line}" : $"{File}:{Line}";

    public override string ToString() => $"{File}:{Line}:{Column}";
}
