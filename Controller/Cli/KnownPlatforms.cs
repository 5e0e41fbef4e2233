using Backbox.Platforms.Opp;

namespace Backbox.Controller.Cli;

internal static class KnownPlatforms
{
    /// <summary>The one list that a new platform must be added to.</summary>
    public static IReadOnlyList<IPlatform> All =>
    [
        new OppPlatform(),
    ];
}
