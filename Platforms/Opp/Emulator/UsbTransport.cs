using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>An STM32's USB port: one 64-byte packet comes in each pass, and that pass's replies go out together.</summary>
internal sealed class UsbTransport(EmulatedCard card, ChainClock clock) : ITransport
{
    private const int ReceiveRing = 1023;
    private const int TransmitBuffer = 32;

    /// <summary>The reply byte that lands on the flags of solenoid 5. Those after it go on through the later solenoids.</summary>
    private const int FirstHarmfulByte = 33;
    private const int FirstHarmedSetting = 3 * 5;

    private readonly Queue<(long Pass, int Length)> _packets = new();
    private byte[] _waiting = new byte[4 * Wire.UsbPacket];
    private int _start;
    private int _end;
    private long _lastArrival;
    private int _restarts;

    public void Run(ILink? link)
    {
        while (
            _packets.TryPeek(out var packet) && Math.Max(packet.Pass, card.Loop.StalledUntil) is var pass && pass <= clock.Pass
        )
        {
            var loop = card.Loop;
            loop.RunTo(pass);
            var length = 0;
            while (_packets.TryPeek(out packet) && packet.Pass <= pass)
            {
                length += _packets.Dequeue().Length;
            }

            loop.Parser.Receive(_waiting.AsSpan(_start, length), pass);
            _start += length;
            Send(loop, link, pass);
        }

        card.Loop.RunTo(clock.Pass);
        if (_restarts != card.Restarts && card.Setup.RestartDropsUsb)
        {
            _restarts = card.Restarts;
            link?.Dispose();
        }
    }

    public void TakeIn(ILink link)
    {
        if (_start > 0)
        {
            _waiting.AsSpan(_start.._end).CopyTo(_waiting);
            (_start, _end) = (0, _end - _start);
        }

        while (link.Read(_waiting.AsSpan(_end, Wire.UsbPacket)) is > 0 and var length)
        {
            // USB can outrun the parser, and nothing holds the host back. Zeros are dropped as fast as they come.
            if (
                _end + length > ReceiveRing
                && !card.Setup.NeverLags
                && _waiting.AsSpan(_end, length).ContainsAnyExcept((byte)0)
                && _waiting.AsSpan(0, _end + length).TrimStart((byte)0).Length - ReceiveRing is > 0 and var excess
            )
            {
                card.Report($"more than {ReceiveRing} bytes came in one burst, and the rest were lost");
                length = Math.Max(0, length - excess);
            }

            _lastArrival = Math.Max(_lastArrival, clock.Pass) + 1;
            _packets.Enqueue((_lastArrival, length));
            _end += length;
            if (_end + Wire.UsbPacket > _waiting.Length)
            {
                Array.Resize(ref _waiting, 2 * _waiting.Length);
            }
        }
    }

    public TimeSpan NextDelivery()
    {
        var at = _start == _end || card.Loop.IsHalted ? -1 : card.Loop.Parser.FirstAnswered(_waiting.AsSpan(_start.._end));
        if (at < 0)
        {
            return Time.Never;
        }

        foreach (var (pass, length) in _packets)
        {
            if ((at -= length) < 0)
            {
                return clock.At(Math.Max(pass, card.Loop.StalledUntil));
            }
        }

        return Time.Never;
    }

    private void Send(MainLoop loop, ILink? link, long pass)
    {
        var replies = loop.Parser.Output;
        if (replies.Length > TransmitBuffer)
        {
            replies = Overflow(loop, replies, pass);
        }

        // Replies are dropped while the host has yet to collect the ones before.
        if (!replies.IsEmpty && !loop.IsHalted && link is { Backlog: 0 })
        {
            link.Write(replies);
        }

        loop.Parser.ClearOutput();
    }

    /// <summary>Returns the garbage that the host gets.</summary>
    private byte[] Overflow(MainLoop loop, ReadOnlySpan<byte> replies, long pass)
    {
        card.Report($"more than {TransmitBuffer} reply bytes in one pass overwrote its RAM, solenoid settings included (H4)");
        var settings = loop.Settings.Solenoids.AsSpan(FirstHarmedSetting);
        var spill = replies[FirstHarmfulByte..];
        spill[..Math.Min(spill.Length, settings.Length)].CopyTo(settings);
        loop.WakeAfter(pass);
        return Array.ConvertAll(replies.ToArray(), value => (byte)~value);
    }
}
