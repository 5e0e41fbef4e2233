using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Setup;

/// <summary>Asks an ETH32 one thing at a time, and keeps the notifications that come between.</summary>
internal sealed class Eth32Client(Exchange exchange)
{
    private const int MostKept = 10_000;

    private readonly BlockReader _reader = new();
    private readonly Queue<Block> _replies = new();
    private readonly Queue<Block> _notifications = new();
    private byte _sequence;

    public void Send(params ReadOnlySpan<Block> blocks)
    {
        var bytes = new byte[blocks.Length * Block.Size];
        for (var i = 0; i < blocks.Length; i++)
        {
            blocks[i].WriteTo(bytes.AsSpan(i * Block.Size));
        }

        exchange.Send(bytes);
    }

    public int Ask(Code code, int subject = 0) => Ask(Queries.Of(code, subject)).Answer;

    public Block Ask(Block query)
    {
        query = query with { B1 = _sequence++ };
        Send(query);
        var reply = Next(_replies, exchange.Now + 2.Seconds())
            ?? throw new BoxException($"{exchange.Endpoint} does not answer as an ETH32 would; check the address");
        return reply.IsReplyTo(query)
            ? reply
            : throw new BoxException($"what answers at {exchange.Endpoint} is not an ETH32; check the address");
    }

    public Block? NextNotification(TimeSpan until) => Next(_notifications, until);

    private Block? Next(Queue<Block> wanted, TimeSpan until)
    {
        while (wanted.Count == 0 && exchange.Read(until) is { IsEmpty: false } bytes)
        {
            while (_reader.TryRead(ref bytes, out var block))
            {
                if ((block.IsNotification ? _notifications : _replies) is { Count: < MostKept } queue)
                {
                    queue.Enqueue(block);
                }
            }
        }

        return wanted.TryDequeue(out var next) ? next : null;
    }
}
