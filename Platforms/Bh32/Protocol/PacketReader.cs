namespace Backbox.Platforms.Bh32.Protocol;

/// <summary>
/// Finds the packets in what a link delivers. A datagram is one packet. A serial line has no length, delimiter or checksum,
/// so there a packet begins at the signature, and ends at its known length or when the line falls idle.
/// </summary>
internal sealed class PacketReader(bool isSerial, TimeSpan? idleGap = null)
{
    public static readonly TimeSpan DefaultIdleGap = 5.Ms();

    /// <summary>A USB adapter may hold back the rest of a packet for 16 ms and more.</summary>
    private static readonly TimeSpan LongestHoldUp = 40.Ms();

    /// <summary>On a serial line the signature stays in place from one packet to the next.</summary>
    private readonly byte[] _bytes = [.. Wire.Signature, .. new byte[Wire.LongestPacket - Wire.Signature.Length]];

    private int _count;
    private TimeSpan _lastByteAt;

    /// <summary>When <see cref="TryFinish"/> has something to decide.</summary>
    public TimeSpan IdleAt => _count == 0 ? Time.Never : _lastByteAt + (MayBeWhole ? idleGap ?? DefaultIdleGap : LongestHoldUp);

    /// <summary>Datagrams, and runs of bytes, that were no packet.</summary>
    public long Dropped { get; private set; }

    private bool MayBeWhole =>
        _count >= Wire.HeaderSize && _count >= Lengths().Least && (_count % 4 == 0 || (_bytes[7] & 0x7F) == (int)Message.RzName);

    /// <summary>
    /// Takes bytes from the front of <paramref name="input"/> until a packet is whole. It is good until the next call.
    /// </summary>
    public bool TryRead(scoped ref ReadOnlySpan<byte> input, TimeSpan now, out Packet packet)
    {
        packet = default;
        if (!isSerial)
        {
            var length = Math.Min(input.Length, _bytes.Length);
            input[..length].CopyTo(_bytes);
            input = [];
            var isPacket = Packet.TryRead(_bytes.AsSpan(0, length), out packet);
            Dropped += isPacket || length == 0 ? 0 : 1;
            return isPacket;
        }

        while (input is [var next, ..])
        {
            input = input[1..];
            _lastByteAt = now;
            if (Add(next) is > 0 and var length)
            {
                return Packet.TryRead(_bytes.AsSpan(0, length), out packet);
            }
        }

        return false;
    }

    /// <summary>Call it when all that has arrived has been read.</summary>
    public bool TryFinish(TimeSpan now, out Packet packet)
    {
        packet = default;
        if (now < IdleAt)
        {
            return false;
        }

        (var length, _count) = (MayBeWhole ? _count : 0, 0);
        Dropped += length == 0 ? 1 : 0;
        return Packet.TryRead(_bytes.AsSpan(0, length), out packet);
    }

    /// <summary>Returns the length of the packet that this byte has ended, or 0.</summary>
    private int Add(byte next)
    {
        var signature = Wire.Signature;
        if (_count < signature.Length && next != signature[_count])
        {
            _count = next == signature[0] ? 1 : 0;
            return 0;
        }

        _bytes[_count++] = next;
        if (_count < Wire.HeaderSize)
        {
            return 0;
        }

        var (length, (least, most)) = (_count, Lengths());
        if (length == most)
        {
            _count = 0;
            return length;
        }

        // An event may follow a reply of no fixed length without any gap.
        if (most == Wire.LongestPacket && length >= least + signature.Length && _bytes.AsSpan(0, length).EndsWith(signature))
        {
            _count = signature.Length;
            return length - signature.Length;
        }

        return 0;
    }

    private (int Least, int Most) Lengths() =>
        (IsFromDevice: _bytes[7] >= 0x80, (Message)(_bytes[7] & 0x7F)) switch
        {
            (false, Message.Version) or (true, Message.SetUnitNumber) or (_, Message.ResetToDefaults or Message.Reset) => (8, 8),
            (_, Message.Config or Message.RzName) or (true, Message.Track) => (12, Wire.LongestPacket),
            (false, Message.Io) when _bytes[4] == 0xFF && _bytes[5] == 0xFF => (12, 12 + (4 * 256)),
            (var isFromDevice, Message.Timestamp) => (isFromDevice ? 20 : 12, 20),
            (var isFromDevice, <= Message.RzAddress and not (Message.NetConfig or Message.SerialNumber)) => (
                isFromDevice ? 16 : 12,
                16
            ),
            _ => (8, Wire.LongestPacket),
        };
}
