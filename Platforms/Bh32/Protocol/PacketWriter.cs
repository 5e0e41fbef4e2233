using System.Buffers.Binary;
using System.Text;

namespace Backbox.Platforms.Bh32.Protocol;

/// <summary>Spells packets to or from one unit. Each is good until the next. A request with no value only reads.</summary>
internal sealed class PacketWriter(int unit, bool isFromDevice = false)
{
    private readonly byte[] _bytes = new byte[Wire.LongestPacket];

    public int Unit { get; set; } = unit;

    public int Group { get; set; }

    public ReadOnlySpan<byte> Version() => Bare(Message.Version);

    /// <summary>To one unit the first word counts. To every unit, word i is for unit 256 x group + i.</summary>
    public ReadOnlySpan<byte> Io(params ReadOnlySpan<uint> states) => Words(Message.Io, Wire.Sender, states);

    public ReadOnlySpan<byte> Trigger(params ReadOnlySpan<uint> mask) => Words(Message.Trigger, Wire.Sender, mask);

    public ReadOnlySpan<byte> Poll(params ReadOnlySpan<uint> milliseconds) => Words(Message.Poll, Wire.Sender, milliseconds);

    /// <summary>The unit drops its number, and takes the one on offer when its button is pressed.</summary>
    public ReadOnlySpan<byte> SetUnitNumber(params ReadOnlySpan<uint> first) => Words(Message.SetUnitNumber, 0, first);

    public ReadOnlySpan<byte> ReadConfig(Setting setting) => Words(Message.Config, (uint)setting);

    /// <summary>Each word has a mask in its high half and a value in its low half.</summary>
    public ReadOnlySpan<byte> WriteConfig(Setting first, params ReadOnlySpan<ushort> values)
    {
        Span<uint> words = stackalloc uint[values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            words[i] = 0xFFFF0000 | values[i];
        }

        return Words(Message.Config, (uint)first, words);
    }

    public ReadOnlySpan<byte> Timestamp(params ReadOnlySpan<ulong> microseconds) => Stamps(Message.Timestamp, 0, microseconds);

    /// <summary>The reply holds the times of the bit's changes since it was last asked.</summary>
    public ReadOnlySpan<byte> Track(int bit, bool isOn) => Words(Message.Track, (uint)bit, isOn ? 1u : 0u);

    public ReadOnlySpan<byte> RzAddress(params ReadOnlySpan<uint> address) => Words(Message.RzAddress, 0, address);

    /// <summary>The empty name ends the pairing.</summary>
    public ReadOnlySpan<byte> RzName(string? name = null)
    {
        Words(Message.RzName, 0);
        var length = name is null ? 0 : Encoding.ASCII.GetBytes(name + '\0', _bytes.AsSpan(Wire.DataStart));
        return _bytes.AsSpan(0, Wire.DataStart + length);
    }

    public ReadOnlySpan<byte> Bare(Message message)
    {
        Wire.Signature.CopyTo(_bytes);
        BinaryPrimitives.WriteUInt16BigEndian(_bytes.AsSpan(4), (ushort)Unit);
        (_bytes[6], _bytes[7]) = ((byte)Group, (byte)((int)message | (isFromDevice ? 0x80 : 0)));
        return _bytes.AsSpan(0, Wire.HeaderSize);
    }

    public ReadOnlySpan<byte> Words(Message message, uint parameter, params ReadOnlySpan<uint> words)
    {
        Bare(message);
        BinaryPrimitives.WriteUInt32BigEndian(_bytes.AsSpan(Wire.HeaderSize), parameter);
        for (var i = 0; i < words.Length; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(_bytes.AsSpan(Wire.DataStart + (4 * i)), words[i]);
        }

        return _bytes.AsSpan(0, Wire.DataStart + (4 * words.Length));
    }

    public ReadOnlySpan<byte> Stamps(Message message, uint parameter, scoped ReadOnlySpan<ulong> stamps)
    {
        Words(message, parameter);
        for (var i = 0; i < stamps.Length; i++)
        {
            BinaryPrimitives.WriteUInt64BigEndian(_bytes.AsSpan(Wire.DataStart + (8 * i)), stamps[i]);
        }

        return _bytes.AsSpan(0, Wire.DataStart + (8 * stamps.Length));
    }
}
