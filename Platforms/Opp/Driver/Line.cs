using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver;

/// <summary>An open port: frames out, replies in, and a reckoning of how long the bytes take.</summary>
internal sealed class Line(ILink link) : IDisposable
{
    private readonly ReplyParser _parser = new();
    private readonly byte[] _input = new byte[512];
    private int _next;
    private int _end;
    private int _groupsEnd;
    private TimeSpan _wireFreeAt;

    public FrameWriter Writer { get; } = new();

    public ILink Link => link;

    /// <summary>Until the cards have said otherwise, bytes are taken to travel at a PSoC chain's pace.</summary>
    public bool IsUsb { get; set; }

    /// <summary>When the answer to all that has been written should be back, at the earliest.</summary>
    public TimeSpan EchoDue => IsUsb ? _wireFreeAt : _wireFreeAt + (Wire.ByteTime * Wire.MaxCards);

    public bool TryRead(out Reply reply)
    {
        while (true)
        {
            ReadOnlySpan<byte> unread = _input.AsSpan(_next.._end);
            var isRead = _parser.TryRead(ref unread, out reply);
            _next = _end - unread.Length;
            if (isRead)
            {
                return true;
            }

            (_next, _end) = (0, link.Read(_input));
            if (_end == 0)
            {
                return false;
            }
        }
    }

    /// <summary>An answer proves that the line is clear, whatever the reckoning said.</summary>
    public void NoteAnswered(TimeSpan now) => _wireFreeAt = Time.Min(_wireFreeAt, now);

    public void ForgetPartialReply() => _parser.Reset();

    /// <summary>The frames since the last call must reach an STM32 in one USB packet, and so in one pass of its loop.</summary>
    public void EndGroup(TimeSpan now)
    {
        if (Writer.Length > Wire.UsbPacket && _groupsEnd > 0)
        {
            Send(_groupsEnd, now);
        }

        _groupsEnd = Writer.Length;
    }

    public void Flush(TimeSpan now)
    {
        EndGroup(now);
        Send(Writer.Length, now);
        _groupsEnd = 0;
    }

    public void Dispose() => link.Dispose();

    private void Send(int count, TimeSpan now)
    {
        if (count > 0)
        {
            link.Write(Writer.Written[..count]);
            Writer.DropFirst(count);
            _wireFreeAt = IsUsb ? now : Time.Max(_wireFreeAt, now) + new TimeSpan(Wire.ByteTime.Ticks * count);
        }
    }
}
