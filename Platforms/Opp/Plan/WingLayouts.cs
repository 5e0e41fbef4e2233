using System.Numerics;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>What the devices on one card ask of its wings.</summary>
internal record struct WingNeeds(uint Inputs, ushort Solenoids, uint Lamps, bool Matrix, bool Pixels, bool LampMatrix)
{
    /// <summary>How many devices the wings would leave out. A whole matrix or string counts as several.</summary>
    public readonly int Unmet(Wings wings, Family family) =>
        BitOperations.PopCount(Inputs & ~wings.Inputs(family))
        + BitOperations.PopCount(Lamps & ~wings.Lamps)
        + (4 * BitOperations.PopCount((uint)(Solenoids & ~wings.Solenoids)))
        + (Matrix && !wings.HasMatrix ? 3 : 0)
        + (Pixels && !wings.HasPixels ? 3 : 0)
        + (LampMatrix && !wings.HasLampMatrix ? 3 : 0);
}

/// <summary>Where each family allows each wing, and which wings a set of addresses implies.</summary>
internal static class WingLayouts
{
    private static readonly Wing[] Anywhere = [Wing.Input, Wing.Solenoid, Wing.Lamp];

    public static Family GuessFamily(IReadOnlyList<Wings> cards) =>
        cards.Count > 1 || (FindMisplaced(cards, Family.Stm32) is not null && FindMisplaced(cards, Family.Psoc) is null)
            ? Family.Psoc
            : Family.Stm32;

    /// <summary>A wing in the wrong position does not work, and the STM32's matrix order crashes a PSoC.</summary>
    public static string? FindMisplaced(IReadOnlyList<Wings> cards, Family family) =>
        (
            from card in cards
            from position in Enumerable.Range(0, Wings.Count)
            let wing = card[position]
            where !IsAllowed(wing, position, family)
            let right = Enumerable.Range(0, Wings.Count).FirstOrDefault(other => IsAllowed(wing, other, family), -1)
            select right < 0
                ? $"{Values.Word(family)} cards have no {Values.Word(wing)} wing"
                : $"on {Values.Word(family)} cards, {Values.Word(wing)} must be wing {right} (counting from 0), not wing {position}"
        ).FirstOrDefault();

    /// <summary>The plainest wings that serve the most devices.</summary>
    /// <param name="isMatrixLow">Whether a matrix should be one that reads 0 as closed.</param>
    public static Wings Infer(WingNeeds needs, Family family, bool isMatrixLow)
    {
        var (best, fewest) = (default(Wings), int.MaxValue);
        foreach (
            var wings in from w0 in Choices(0)
                         from w1 in Choices(1)
                         from w2 in Choices(2)
                         from w3 in Choices(3)
                         select new Wings(w0, w1, w2, w3)
        )
        {
            var unmet = needs.Unmet(wings, family);
            (best, fewest) = unmet < fewest ? (wings, unmet) : (best, fewest);
            if (fewest == 0)
            {
                break;
            }
        }

        return isMatrixLow && family == Family.Stm32 && best[2] == Wing.MatrixStrobe ? best.With(2, Wing.MatrixStrobeLow) : best;

        IEnumerable<Wing> Choices(int position) => Anywhere.Concat(Special(family, position));
    }

    private static bool IsAllowed(Wing wing, int position, Family family) =>
        wing is Wing.Unused or Wing.LampHighSide
        || Anywhere.Contains(wing)
        || Special(family, position).Contains(wing)
        || (wing == Wing.EightSolenoids && family == Family.Stm32);

    private static Wing[] Special(Family family, int position) =>
        (family, position) switch
        {
            (Family.Stm32, 0) => [Wing.Pixels, Wing.PixelsSolenoid, Wing.LampMatrixColumns],
            (Family.Stm32, 1) => [Wing.LampMatrixRows],
            (Family.Stm32, 2) => [Wing.MatrixStrobe, Wing.MatrixStrobeLow],
            (Family.Stm32, 3) => [Wing.MatrixReturn],
            (Family.Psoc, 2) => [Wing.Pixels, Wing.MatrixReturn],
            (Family.Psoc, 3) => [Wing.MatrixStrobe],
            _ => [],
        };
}
