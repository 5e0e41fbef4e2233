using System.Buffers;
using Backbox.Controller.Engine.Storage;
using MessagePack;

namespace Backbox.Controller.Engine.Recording;

/// <summary>A recording cannot be used. The message is for the user.</summary>
public sealed class RecordingException(string message) : Exception(message);

/// <summary>One part of a run, as <see cref="RecordingEncoder"/> wrote it, up to its last whole block.</summary>
public sealed class RecordingFile
{
    public const int LargestFile = 64 << 20;

    private readonly string _name;
    private readonly ReadOnlyMemory<byte> _blocks;

    /// <param name="name">For messages.</param>
    public RecordingFile(string name, byte[] bytes)
    {
        _name = name;
        var reader = new MessagePackReader(bytes);
        var version = ReadVersion(ref reader)
            ?? throw new RecordingException(
                $"{name} is not a recording; Backbox keeps those in the data folder, under {RecordingFolder.Name}/"
            );
        if (version > RecordingEncoder.Version)
        {
            throw new RecordingException(
                $"{name} is from a newer Backbox: its format is {version}, "
                    + $"and this one reads {RecordingEncoder.Version}. Update Backbox"
            );
        }

        _blocks = bytes.AsMemory((int)reader.Consumed);
        Header = TakeBlock(ref _blocks) is { } first
            ? Decode(first, ReadHeader)
            : throw new RecordingException($"{name} is cut short or damaged before its first step");
    }

    private delegate T Reading<out T>(ref MessagePackReader reader);

    public RecordingHeader Header { get; }

    /// <summary>Decoded afresh for each walk. A step's value is its time.</summary>
    public IEnumerable<JournalEntry> Entries
    {
        get
        {
            var (rest, time) = (_blocks, Header.At.Ticks);
            while (TakeBlock(ref rest) is { } block)
            {
                foreach (var entry in Decode(block, (ref reader) => ReadSteps(ref reader, ref time)))
                {
                    yield return entry;
                }
            }
        }
    }

    public static RecordingFile Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new RecordingException($"there is no file {path}");
        }

        // Backbox may still be writing to it.
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (!file.CanSeek || file.Length > LargestFile)
        {
            throw new RecordingException($"{path} is not a recording, which is a file of at most {LargestFile >> 20} MB");
        }

        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return new RecordingFile(path, bytes);
    }

    private static bool IsMalformed(Exception error) =>
        error
            is MessagePackSerializationException
                or EndOfStreamException
                or OverflowException
                or ArgumentException
                or InvalidDataException;

    private static int? ReadVersion(ref MessagePackReader reader)
    {
        try
        {
            return
                reader.ReadArrayHeader() >= 3
                && reader.ReadString() == RecordingEncoder.Mark
                && reader.ReadString() == RecordingEncoder.Kind
                ? reader.ReadInt32()
                : null;
        }
        catch (Exception error) when (IsMalformed(error))
        {
            return null;
        }
    }

    private static ReadOnlySequence<byte>? TakeBlock(ref ReadOnlyMemory<byte> rest)
    {
        try
        {
            var reader = new MessagePackReader(rest);
            if (
                reader.End
                || reader.ReadArrayHeader() != 2
                || reader.ReadBytes() is not { } block
                || reader.ReadUInt32() != DataFormat.Checksum(block.FirstSpan)
            )
            {
                return null;
            }

            rest = rest[(int)reader.Consumed..];
            return block;
        }
        catch (Exception error) when (IsMalformed(error))
        {
            return null;
        }
    }

    private static List<JournalEntry> ReadSteps(ref MessagePackReader reader, ref long time)
    {
        List<JournalEntry> entries = [];
        while (!reader.End)
        {
            if (reader.NextMessagePackType == MessagePackType.Integer)
            {
                var gap = reader.ReadInt64();
                time = CheckTime(checked(time + (gap < 0 ? -gap : gap * TimeSpan.TicksPerMicrosecond)));
                entries.Add(new JournalEntry(EntryKind.Step, Value: time));
            }
            else
            {
                entries.Add(ReadEntry(ref reader));
            }
        }

        return entries;
    }

    private static long CheckTime(long ticks) =>
        ticks >= 0 && ticks < Time.Never.Ticks ? ticks : throw new InvalidDataException();

    private static JournalEntry ReadEntry(ref MessagePackReader reader) =>
        reader.ReadArrayHeader() is (3 or 4) and var length && (EntryKind)reader.ReadInt32() is not EntryKind.Step and var kind
            ? new JournalEntry(kind, reader.ReadInt32(), reader.ReadInt64(), length == 4 ? reader.ReadString() : null)
            : throw new InvalidDataException();

    private static string ReadText(ref MessagePackReader reader) => reader.ReadString() ?? throw new InvalidDataException();

    private static List<T> ReadList<T>(ref MessagePackReader reader, Reading<T> read)
    {
        List<T> items = [];
        for (var left = reader.ReadArrayHeader(); left > 0; left--)
        {
            items.Add(read(ref reader));
        }

        return items;
    }

    private static Dictionary<string, T> ReadMap<T>(ref MessagePackReader reader, Reading<T> read)
    {
        Dictionary<string, T> items = [];
        for (var left = reader.ReadMapHeader(); left > 0; left--)
        {
            items.Add(ReadText(ref reader), read(ref reader));
        }

        return items;
    }

    private static RecordingHeader ReadHeader(ref MessagePackReader reader)
    {
        reader.ReadArrayHeader();
        return new RecordingHeader
        {
            Program = ReadText(ref reader),
            Run = reader.ReadInt64(),
            Part = reader.ReadInt32(),
            WallClock = DateTimeOffset
                .FromUnixTimeMilliseconds(reader.ReadInt64())
                .ToOffset(TimeSpan.FromMinutes(reader.ReadInt32())),
            At = new TimeSpan(CheckTime(reader.ReadInt64())),
            Seed = reader.ReadInt32(),
            ConfigHash = reader.ReadUInt32(),
            RulesHash = reader.ReadUInt32(),
            GamesBefore = reader.ReadInt32(),
            IsMidGame = reader.ReadBoolean(),
            Names = ReadMap<IReadOnlyList<string>>(ref reader, (ref names) => ReadList(ref names, ReadText)),
            Stored = ReadMap(ref reader, (ref file) => file.ReadBytes()?.ToArray() ?? []),
            State = ReadList(ref reader, ReadEntry),
        };
    }

    private T Decode<T>(ReadOnlySequence<byte> block, Reading<T> read)
    {
        try
        {
            var reader = new MessagePackReader(block);
            return read(ref reader);
        }
        catch (Exception error) when (IsMalformed(error))
        {
            throw new RecordingException($"{_name} is damaged: a block has the right checksum, but is not what Backbox writes");
        }
    }
}
