using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Platforms.Bh32.Setup;

/// <summary>A packet that outlives the reader's buffer.</summary>
internal sealed class Kept(ReadOnlySpan<byte> bytes)
{
    private readonly byte[] _bytes = bytes.ToArray();

    public Packet Packet =>
        Packet.TryRead(_bytes, out var packet) ? packet : throw new InvalidOperationException("Only packets are kept.");
}

/// <summary>Asks a BH32 one thing at a time, and again if a datagram is lost.</summary>
internal sealed class Bh32Client(Exchange exchange)
{
    private const int Attempts = 4;
    private const int MostKept = 10_000;

    private readonly PacketReader _reader = new(exchange.Endpoint is SerialEndpoint, 30.Ms());
    private readonly Queue<Kept> _arrived = new();

    /// <summary>The first reply that has at least so many words, or null.</summary>
    public Kept? TryAsk(ReadOnlySpan<byte> request, int words = 1, int attempts = Attempts)
    {
        var asked = new Kept(request).Packet;
        for (var attempt = 0; attempt < attempts; attempt++)
        {
            exchange.Send(asked.Bytes);
            for (var until = exchange.Now + 400.Ms(); Next(until) is { } kept;)
            {
                // A unit that is being renumbered answers under its new number.
                var isOurs =
                    asked.Unit is Wire.EveryUnit
                    || kept.Packet.Unit == asked.Unit
                    || asked.Message is Message.SetUnitNumber or Message.Config;
                if (isOurs && kept.Packet.Message == asked.Message && kept.Packet.Words >= words)
                {
                    return kept;
                }
            }
        }

        return null;
    }

    public Packet Ask(ReadOnlySpan<byte> request, int words = 1) =>
        (
            TryAsk(request, words)
            ?? throw new BoxException($"{exchange.Endpoint} does not answer; " + "check its power, its cable and its unit number")
        ).Packet;

    /// <summary>The next packet from any device.</summary>
    public Kept? Next(TimeSpan until)
    {
        while (_arrived.Count == 0 && exchange.Now < until)
        {
            var bytes = exchange.Read(Time.Min(until, _reader.IdleAt));
            if (bytes.IsEmpty && _reader.TryFinish(exchange.Now, out var last))
            {
                Keep(last);
            }

            while (_reader.TryRead(ref bytes, exchange.Now, out var packet))
            {
                Keep(packet);
            }
        }

        return _arrived.TryDequeue(out var next) ? next : null;
    }

    private void Keep(Packet packet)
    {
        if (packet.IsFromDevice && _arrived.Count < MostKept)
        {
            _arrived.Enqueue(new Kept(packet.Bytes));
        }
    }
}
