using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using MessagePack;

namespace Backbox.Controller.Engine.Storage;

/// <summary>A name and its value: a bool, a long, a double or a string. A high score is initials and points.</summary>
internal readonly record struct DataRow(string Name, object Value);

internal enum DataState
{
    Good,
    Damaged,
    Newer,
}

/// <summary>Every data file is the MessagePack array <c>["backbox", kind, version, [[name, value], ...], checksum]</c>.</summary>
internal static class DataFormat
{
    public const int Version = 1;
    public const int LargestFile = 1 << 20;

    private const string Mark = "backbox";

    /// <summary>A uint 32, always at full width, so that it can be found without understanding what comes before.</summary>
    private const int ChecksumLength = 5;

    public static byte[] Encode(string kind, IReadOnlyList<DataRow> rows)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        writer.WriteArrayHeader(5);
        writer.Write(Mark);
        writer.Write(kind);
        writer.Write(Version);
        writer.WriteArrayHeader(rows.Count);
        foreach (var (name, value) in rows)
        {
            writer.WriteArrayHeader(2);
            writer.Write(name);
            WriteValue(ref writer, value);
        }

        writer.Flush();
        writer.WriteUInt32(Checksum(buffer.WrittenSpan));
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static DataState Decode(string kind, byte[] bytes, out List<DataRow> rows)
    {
        rows = [];
        if (
            bytes.Length <= ChecksumLength
            || bytes[^ChecksumLength] != MessagePackCode.UInt32
            || BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(^4)) != Checksum(bytes.AsSpan(..^ChecksumLength))
        )
        {
            return DataState.Damaged;
        }

        try
        {
            var reader = new MessagePackReader(bytes);
            if (reader.ReadArrayHeader() < 3 || reader.ReadString() != Mark || reader.ReadString() != kind)
            {
                return DataState.Damaged;
            }

            if (reader.ReadInt32() > Version)
            {
                return DataState.Newer;
            }

            for (var left = reader.ReadArrayHeader(); left > 0; left--)
            {
                if (
                    reader.ReadArrayHeader() != 2
                    || reader.ReadString() is not { } name
                    || ReadValue(ref reader) is not { } value
                )
                {
                    return DataState.Damaged;
                }

                rows.Add(new DataRow(name, value));
            }

            return DataState.Good;
        }
        catch (Exception error) when (error is MessagePackSerializationException or EndOfStreamException or OverflowException)
        {
            return DataState.Damaged;
        }
    }

    private static void WriteValue(ref MessagePackWriter writer, object value)
    {
        switch (value)
        {
            case bool flag:
                writer.Write(flag);
                break;
            case long whole:
                writer.Write(whole);
                break;
            case double number:
                writer.Write(number);
                break;
            default:
                writer.Write((string)value);
                break;
        }
    }

    private static object? ReadValue(ref MessagePackReader reader) =>
        reader.NextMessagePackType switch
        {
            MessagePackType.Boolean => reader.ReadBoolean(),
            MessagePackType.Integer => reader.ReadInt64(),
            MessagePackType.Float => reader.ReadDouble(),
            MessagePackType.String => reader.ReadString(),
            _ => null,
        };

    /// <summary>CRC-32C.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        foreach (var each in bytes)
        {
            crc = BitOperations.Crc32C(crc, each);
        }

        return ~crc;
    }
}
