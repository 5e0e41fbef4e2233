using System.Numerics;

namespace Backbox.Platforms.Opp.Plan;

internal static class NumberRanges
{
    /// <summary>The numbers of the bits that are set, as in <c>1-3, 8-11, 16</c>.</summary>
    public static string Of(ulong bits)
    {
        var ranges = new List<string>();
        while (bits != 0)
        {
            var first = BitOperations.TrailingZeroCount(bits);
            var count = BitOperations.TrailingZeroCount(~(bits >> first));
            ranges.Add(count == 1 ? $"{first}" : $"{first}-{first + count - 1}");
            bits &= bits + (1UL << first);
        }

        return string.Join(", ", ranges);
    }
}
