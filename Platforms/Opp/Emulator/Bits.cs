using System.Numerics;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>The numbers of a mask's set bits, lowest first, for <c>foreach</c>.</summary>
internal struct Bits(ulong mask)
{
    private ulong _left = mask;

    public int Current { get; private set; }

    public static bool Has(ulong mask, int bit) => ((mask >> bit) & 1) != 0;

    public readonly Bits GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_left == 0)
        {
            return false;
        }

        Current = BitOperations.TrailingZeroCount(_left);
        _left &= _left - 1;
        return true;
    }
}
