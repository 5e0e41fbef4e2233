using System.Buffers;
using Backbox.Controller.Engine.Storage;
using MessagePack;

namespace Backbox.Controller.Engine.Recording;

/// <summary>
/// Writes one file: <c>["backbox", "recording", version]</c>, then blocks of <c>[bytes, checksum]</c>. The first block holds the
/// header, and the others hold whole steps.
/// </summary>
public sealed class RecordingEncoder
{
    public const int Version = 1;

    internal const string Mark = "backbox";
    internal const string Kind = "recording";

    private readonly Stream _stream;
    private readonly ArrayBufferWriter<byte> _content = new();
    private readonly ArrayBufferWriter<byte> _output = new();
    private long _lastStep;

    public RecordingEncoder(Stream stream, RecordingHeader header)
    {
        (_stream, _lastStep) = (stream, header.At.Ticks);
        var writer = new MessagePackWriter(_output);
        writer.WriteArrayHeader(3);
        writer.Write(Mark);
        writer.Write(Kind);
        writer.Write(Version);
        writer.Flush();

        writer = new MessagePackWriter(_content);
        Write(ref writer, header);
        writer.Flush();
        EndBlock();
    }

    internal long BytesWritten { get; private set; }

    /// <summary>
    /// A step is a bare number, since most have nothing else to say: microseconds since the last, or minus the ticks.
    /// </summary>
    public void Add(in JournalEntry entry)
    {
        var writer = new MessagePackWriter(_content);
        if (entry.Kind == EntryKind.Step)
        {
            var (microseconds, rest) = Math.DivRem(entry.Value - _lastStep, TimeSpan.TicksPerMicrosecond);
            writer.Write(rest == 0 ? microseconds : _lastStep - entry.Value);
            _lastStep = entry.Value;
        }
        else
        {
            Write(ref writer, entry);
        }

        writer.Flush();
    }

    public void EndBlock()
    {
        if (_content.WrittenCount == 0)
        {
            return;
        }

        var writer = new MessagePackWriter(_output);
        writer.WriteArrayHeader(2);
        writer.Write(_content.WrittenSpan);
        writer.Write(DataFormat.Checksum(_content.WrittenSpan));
        writer.Flush();
        _stream.Write(_output.WrittenSpan);
        BytesWritten += _output.WrittenCount;
        _content.ResetWrittenCount();
        _output.ResetWrittenCount();
    }

    private static void Write(ref MessagePackWriter writer, in JournalEntry entry)
    {
        writer.WriteArrayHeader(entry.Text is null ? 3 : 4);
        writer.Write((int)entry.Kind);
        writer.Write(entry.Index);
        writer.Write(entry.Value);
        if (entry.Text is not null)
        {
            writer.Write(entry.Text);
        }
    }

    private static void Write(ref MessagePackWriter writer, RecordingHeader header)
    {
        writer.WriteArrayHeader(14);
        writer.Write(header.Program);
        writer.Write(header.Run);
        writer.Write(header.Part);
        writer.Write(header.WallClock.ToUnixTimeMilliseconds());
        writer.Write((int)header.WallClock.Offset.TotalMinutes);
        writer.Write(header.At.Ticks);
        writer.Write(header.Seed);
        writer.Write(header.ConfigHash);
        writer.Write(header.RulesHash);
        writer.Write(header.GamesBefore);
        writer.Write(header.IsMidGame);
        writer.WriteMapHeader(header.Names.Count);
        foreach (var (kind, names) in header.Names)
        {
            writer.Write(kind);
            writer.WriteArrayHeader(names.Count);
            foreach (var name in names)
            {
                writer.Write(name);
            }
        }

        writer.WriteMapHeader(header.Stored.Count);
        foreach (var (name, bytes) in header.Stored)
        {
            writer.Write(name);
            writer.Write(bytes);
        }

        writer.WriteArrayHeader(header.State.Count);
        foreach (var entry in header.State)
        {
            Write(ref writer, entry);
        }
    }
}
