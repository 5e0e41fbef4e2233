namespace Backbox.Platforms.Auxiliary;

/// <summary>Sets of ports, a bit for each.</summary>
public static class Masks
{
    public static bool Has(this ulong mask, int bit) => ((mask >> bit) & 1) != 0;

    public static ulong With(this ulong mask, int bit, bool isSet = true) => isSet ? mask | (1UL << bit) : mask & ~(1UL << bit);

    /// <summary>The numbers of the bits that are set.</summary>
    public static IEnumerable<int> Bits(this ulong mask) => Enumerable.Range(0, 64).Where(bit => mask.Has(bit));
}
