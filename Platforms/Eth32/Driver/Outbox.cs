using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Driver;

/// <summary>
/// A query on its way. The board works in order, so it is known what the bits of <paramref name="Mask"/> should read.
/// </summary>
internal readonly record struct Question(Block Query, int Mask, int Expected, long Round)
{
    public bool IsContradictedBy(Block reply) => ((reply.Answer ^ Expected) & Mask) != 0;
}

/// <summary>Gathers a step's blocks into one write, and pairs replies with their queries.</summary>
internal sealed class Outbox(Box box)
{
    private readonly byte[] _bytes = new byte[128 * Block.Size];
    private readonly Question?[] _asked = new Question?[256];
    private int _length;
    private byte _sequence;

    public long Round { get; private set; }

    /// <summary>Queries of the current round.</summary>
    public int Unanswered { get; private set; }

    public void Send(Block block)
    {
        if (_length == _bytes.Length)
        {
            Flush();
        }

        block.WriteTo(_bytes.AsSpan(_length));
        _length += Block.Size;
    }

    public void Ask(Code code, int subject = 0) => Ask(Queries.Of(code, subject));

    public void Ask(Block query, int mask = 0, int expected = 0)
    {
        query = query with { B1 = _sequence };
        _asked[_sequence++] = new Question(query, mask, expected, Round);
        Unanswered++;
        Send(query);
    }

    public void Expect(Code code, int subject, int expected, int mask = ~0) => Ask(Queries.Of(code, subject), mask, expected);

    /// <summary>A reply to an earlier round may still come, and is then no error.</summary>
    public void BeginRound() => (Round, Unanswered) = (Round + 1, 0);

    /// <summary>Null if nothing was asked that this answers.</summary>
    public Question? Match(Block reply)
    {
        if (_asked[reply.B1] is not { } question || !reply.IsReplyTo(question.Query))
        {
            return null;
        }

        _asked[reply.B1] = null;
        Unanswered -= question.Round == Round ? 1 : 0;
        return question;
    }

    public void Flush()
    {
        if (_length > 0)
        {
            box.Send(_bytes.AsSpan(0, _length));
            _length = 0;
        }
    }
}
