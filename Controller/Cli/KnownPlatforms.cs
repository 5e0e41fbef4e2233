using Backbox.Platforms.Bc2481;
using Backbox.Platforms.Bh32;
using Backbox.Platforms.Eth32;
using Backbox.Platforms.Opp;
using Backbox.Platforms.Rhio10;

namespace Backbox.Controller.Cli;

internal static class KnownPlatforms
{
    /// <summary>The one list that a new platform must be added to.</summary>
    public static IReadOnlyList<IPlatform> All =>
        [new OppPlatform(), new Eth32Platform(), new Bh32Platform(), new Rhio10Platform(), new Bc2481Platform()];
}
