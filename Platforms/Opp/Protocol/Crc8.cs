namespace Backbox.Platforms.Opp.Protocol;

/// <summary>Polynomial 07, starting from ff, with no reflection and no final XOR.</summary>
internal static class Crc8
{
    public const byte Start = 0xff;

    private static readonly byte[] Table = [.. Enumerable.Range(0, 256).Select(Divide)];

    public static byte Add(byte crc, byte value) => Table[crc ^ value];

    public static byte Of(ReadOnlySpan<byte> bytes)
    {
        var crc = Start;
        foreach (var value in bytes)
        {
            crc = Table[crc ^ value];
        }

        return crc;
    }

    private static byte Divide(int value)
    {
        for (var bit = 0; bit < 8; bit++)
        {
            value = (value << 1) ^ ((value & 0x80) != 0 ? 0x07 : 0);
        }

        return (byte)value;
    }
}
