using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Rules.Checking;

/// <summary>
/// Looks in media/ for the files that scripts name outright. A name that is put together as they run cannot be known.
/// </summary>
internal static class MediaChecker
{
    private const int MostCandidates = 2000;

    public static IEnumerable<(Token At, string Message)> Missing(string machineFolder, IEnumerable<GlobalUse> uses)
    {
        List<string>? present = null;
        foreach (var use in uses)
        {
            if (
                use.Steps is [(StepKind.Field, { } call), (StepKind.Call, { } file), ..]
                && (use.Name.Text, call.Text) is ("sound", "play" or "voice" or "music") or ("display", "picture" or "video")
                && file.Text.Replace('\\', '/') is var name
                && MediaFiles.Find(machineFolder, name) is null
            )
            {
                present ??= [.. MediaFiles.List(machineFolder).Take(MostCandidates)];
                yield return (
                    file,
                    $"there is no file \"{Spelling.Shorten(name)}\" in {MediaFiles.Folder}/{WayOut(name, present)}"
                );
            }
        }
    }

    /// <summary>The usual slip is the right file in another folder, or without its ending.</summary>
    private static string WayOut(string name, List<string> present) =>
        present.Find(each => Stem(each).Equals(Stem(name), StringComparison.OrdinalIgnoreCase)) is { } same
            ? $"; did you mean \"{same}\"?"
        : Spelling.Suggest(name, present) is not "" and var nearest ? nearest
        : "; put it there (a link or a hidden file is not served)";

    private static string Stem(string name) => Path.GetFileNameWithoutExtension(name);
}
