using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>
/// A ring of PSoC cards at 115200 baud. Bytes only ever move forwards, so each card can be run up to the present before
/// the next is looked at.
/// </summary>
internal sealed class SerialTransport(EmulatedCard[] cards, ChainClock clock) : ITransport
{
    private const int ReceiveFifo = 8;
    private const int TransmitBuffer = 15 + 8;
    private const int ShortestReply = 7;

    /// <summary>Line n leads into card n, and the last leads back to the host.</summary>
    private readonly SerialLine[] _lines = [.. Enumerable.Range(0, cards.Length + 1).Select(_ => new SerialLine())];
    private readonly int[] _restarts = new int[cards.Length];
    private readonly int[] _heldInStall = new int[cards.Length];
    private readonly byte[] _buffer = new byte[256];
    private long _lastRun;

    public void Run(ILink? link)
    {
        for (var position = 0; position < cards.Length; position++)
        {
            if (_restarts[position] != cards[position].Restarts)
            {
                _lines[position + 1].CutAt(_lastRun);
            }

            RunCard(position);
            _restarts[position] = cards[position].Restarts;
        }

        _lastRun = clock.Ticks;
        var toHost = _lines[^1];
        while (toHost.FirstArrival <= clock.Ticks)
        {
            var count = 0;
            while (count < _buffer.Length && toHost.FirstArrival <= clock.Ticks)
            {
                _buffer[count++] = toHost.Take();
            }

            link?.Write(_buffer.AsSpan(0, count));
        }
    }

    public void TakeIn(ILink link)
    {
        while (link.Read(_buffer) is > 0 and var count)
        {
            foreach (var value in _buffer.AsSpan(0, count))
            {
                _lines[0].Send(value, clock.Ticks);
            }
        }
    }

    /// <summary>Aims for the end of the next whole reply: a step for every byte would tell the host nothing.</summary>
    public TimeSpan NextDelivery()
    {
        var (first, last) = (ChainClock.Never, 0L);
        for (var position = 0; position < cards.Length; position++)
        {
            if (_lines[position] is { IsEmpty: false } line)
            {
                var onward = (cards.Length - position) * SerialLine.ByteTicks;
                (first, last) = (Math.Min(first, line.FirstArrival + onward), Math.Max(last, line.LastArrival + onward));
            }
        }

        var toHost = _lines[^1];
        if (first == ChainClock.Never)
        {
            return toHost.IsEmpty ? Time.Never : clock.AtTicks(toHost.LastArrival);
        }

        var left = cards[^1].Loop.Parser.LeftToForward;
        var due =
            left > 0 || !toHost.IsEmpty
                ? toHost.LastArrival + (left * SerialLine.ByteTicks)
                : Math.Min(last, first + ((ShortestReply - 1) * SerialLine.ByteTicks));
        return due > clock.Ticks ? clock.AtTicks(due) : clock.At(clock.Pass + 1);
    }

    private void RunCard(int position)
    {
        var (card, input, output) = (cards[position], _lines[position], _lines[position + 1]);
        while (!input.IsEmpty)
        {
            var loop = card.Loop;
            var arrival = (input.FirstArrival + clock.TicksPerPass - 1) / clock.TicksPerPass;
            var pass = Math.Max(arrival, loop.StalledUntil);
            if (pass > clock.Pass)
            {
                break;
            }

            var value = input.Take();
            _heldInStall[position] = arrival < pass ? _heldInStall[position] + 1 : 0;
            if (_heldInStall[position] > ReceiveFifo)
            {
                card.Report($"more than {ReceiveFifo} bytes came during a flash write, and the rest were lost");
                continue;
            }

            loop.RunTo(pass);
            loop.Parser.Receive(new ReadOnlySpan<byte>(in value), pass);
            Send(card, loop.Parser.Output, output, pass * clock.TicksPerPass);
            loop.Parser.ClearOutput();
        }

        card.Loop.RunTo(clock.Pass);
    }

    private static void Send(EmulatedCard card, ReadOnlySpan<byte> bytes, SerialLine line, long ticks)
    {
        foreach (var value in bytes)
        {
            if (line.LastArrival - ticks > TransmitBuffer * SerialLine.ByteTicks)
            {
                card.Report($"it had more than {TransmitBuffer} bytes to send at once, and the rest were lost");
                return;
            }

            line.Send(value, ticks);
        }
    }
}
