using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>A board as it is sold. Each of CobraPin's processors is a card of its own, on its own port.</summary>
internal sealed record BoardPreset(string Name, uint Serial, Wings Wings)
{
    public static readonly IReadOnlyList<BoardPreset> All =
    [
        new("cobrapin_0", 0, new Wings(Wing.PixelsSolenoid, Wing.Solenoid, Wing.Solenoid, Wing.Solenoid)),
        new("cobrapin_1", 1, new Wings(Wing.PixelsSolenoid, Wing.Solenoid, Wing.MatrixStrobeLow, Wing.MatrixReturn)),
        new("cobrapin_1_active_high", 1, new Wings(Wing.PixelsSolenoid, Wing.Solenoid, Wing.MatrixStrobe, Wing.MatrixReturn)),
        new("cobrapin_1_direct", 1, new Wings(Wing.PixelsSolenoid, Wing.Solenoid, Wing.Input, Wing.Input)),
        new("cobrapin_xpansion", 2, new Wings(Wing.LampMatrixColumns, Wing.LampMatrixRows, Wing.Solenoid, Wing.Solenoid)),
    ];
}
