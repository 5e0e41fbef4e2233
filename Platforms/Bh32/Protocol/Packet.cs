using System.Buffers.Binary;

namespace Backbox.Platforms.Bh32.Protocol;

internal enum Message : byte
{
    Version,
    SetUnitNumber,
    PickUnitNumber,
    Io,
    Config,
    Timestamp,
    Track,
    NetConfig,
    SerialNumber,
    Poll,
    PollEvent,
    Trigger,
    TriggerEvent,
    RzAddress,
    RzName,
    ResetToDefaults = 126,
    Reset,
}

internal enum Setting : uint
{
    All,
    Unit,
    BaudHigh,
    BaudLow,
    RealBaudHigh,
    RealBaudLow,
    Banks,
}

internal static class Wire
{
    public const int UdpPort = 22022;
    public const int Baud = 115200;
    public const int EveryUnit = 0xFFFF;
    public const int HeaderSize = 8;
    public const int DataStart = 12;
    public const int MostStamps = 256;
    public const int LongestName = 16;
    public const int LongestPacket = DataStart + (8 * MostStamps);

    /// <summary>As a reply address. The port that any other would be answered on is unknown.</summary>
    public const uint Sender = 0;

    public static ReadOnlySpan<byte> Signature => [0x55, 0xAB, 0x00, 0x01];

    /// <summary>
    /// Between a state word, where D1 is bit 0 and A1 bit 24, and pins numbered from A1 to D8. It works both ways.
    /// </summary>
    public static uint Swap(ulong bits) => BinaryPrimitives.ReverseEndianness((uint)bits);

    /// <summary>Likewise between a pin's number and its bit.</summary>
    public static int Swap(int pin) => pin ^ 24;

    public static string NameOf(int pin) => $"{(char)('a' + (pin / 8))}{(pin % 8) + 1}";
}

/// <summary>One message, in either direction. All numbers are big-endian.</summary>
internal readonly ref struct Packet
{
    private Packet(ReadOnlySpan<byte> bytes) => Bytes = bytes;

    public ReadOnlySpan<byte> Bytes { get; }

    public int Unit => BinaryPrimitives.ReadUInt16BigEndian(Bytes[4..]);

    public int Group => Bytes[6];

    public bool IsFromDevice => Bytes[7] >= 0x80;

    public Message Message => (Message)(Bytes[7] & 0x7F);

    public uint Parameter => Bytes.Length < Wire.DataStart ? 0 : BinaryPrimitives.ReadUInt32BigEndian(Bytes[Wire.HeaderSize..]);

    public ReadOnlySpan<byte> Data => Bytes[Math.Min(Bytes.Length, Wire.DataStart)..];

    public int Words => Data.Length / 4;

    public bool HoldsState => IsFromDevice && Message is Message.Io or Message.PollEvent or Message.TriggerEvent && Words > 0;

    public string Text => System.Text.Encoding.ASCII.GetString(Data.Contains((byte)0) ? Data[..Data.IndexOf((byte)0)] : Data);

    public static bool TryRead(ReadOnlySpan<byte> bytes, out Packet packet)
    {
        packet = new Packet(bytes);
        return bytes.Length >= Wire.HeaderSize && bytes.StartsWith(Wire.Signature);
    }

    public uint Word(int index) => BinaryPrimitives.ReadUInt32BigEndian(Data[(4 * index)..]);

    /// <summary>In microseconds.</summary>
    public ulong Stamp(int index) => BinaryPrimitives.ReadUInt64BigEndian(Data[(8 * index)..]);
}
