namespace Backbox.Platforms.Opp.Protocol;

internal enum ReplyKind
{
    /// <summary>A frame with a good CRC.</summary>
    Frame,

    /// <summary>The answer to an inventory; <see cref="Reply.Data"/> is the number of cards.</summary>
    Inventory,
    EndOfMessage,

    /// <summary>One byte that belongs to nothing.</summary>
    Junk,
}

/// <param name="Data">The frame's data, with its first byte highest.</param>
internal readonly record struct Reply(ReplyKind Kind, int Card = 0, Command Command = default, ulong Data = 0);

/// <summary>
/// Turns what the cards send into replies, the same however the bytes are split. When a frame proves bad only its first
/// byte is dropped, so a good frame that began inside it is still found.
/// </summary>
internal sealed class ReplyParser
{
    private const int LongestReply = Wire.MaxCards + 2;

    private readonly byte[] _held = new byte[LongestReply];
    private int _count;

    /// <summary>Forgets half a reply.</summary>
    public void Reset() => _count = 0;

    /// <summary>
    /// Takes bytes from the front of <paramref name="input"/> up to the next reply. False once they are used up.
    /// </summary>
    public bool TryRead(ref ReadOnlySpan<byte> input, out Reply reply)
    {
        int used;
        while ((used = Match(_held.AsSpan(0, _count), out reply, out var needed)) == 0)
        {
            if (input.IsEmpty)
            {
                return false;
            }

            var taken = Math.Min(needed - _count, input.Length);
            input[..taken].CopyTo(_held.AsSpan(_count));
            input = input[taken..];
            _count += taken;
        }

        _count -= used;
        _held.AsSpan(used, _count).CopyTo(_held);
        return true;
    }

    /// <summary>
    /// Returns the length of the reply that the bytes begin with, or 0 if it takes <paramref name="needed"/> to tell.
    /// </summary>
    private static int Match(ReadOnlySpan<byte> bytes, out Reply reply, out int needed)
    {
        reply = new Reply(ReplyKind.Junk);
        needed = bytes.Length + 1;
        switch (bytes)
        {
            case []:
                return 0;
            case [Wire.EndOfMessage, ..]:
                reply = new Reply(ReplyKind.EndOfMessage);
                return 1;
            case [Wire.Inventory, ..]:
                return MatchInventory(bytes, ref reply);
            case [var address, ..] when !Wire.IsAddress(address):
                return 1;
            case [_]:
                return 0;
        }

        // A card refuses a second serial number with an unreliable CRC, so that reply is junk too: read the number back.
        var command = (Command)bytes[1];
        if (!Wire.IsRead(command))
        {
            return 1;
        }

        needed = Wire.DataLength(command)!.Value + Wire.FrameOverhead;
        if (bytes.Length < needed)
        {
            return 0;
        }

        if (Crc8.Of(bytes[..(needed - 1)]) != bytes[needed - 1])
        {
            return 1;
        }

        var data = 0UL;
        foreach (var value in bytes[2..(needed - 1)])
        {
            data = (data << 8) | value;
        }

        reply = new Reply(ReplyKind.Frame, bytes[0] - Wire.FirstAddress, command, data);
        return needed;
    }

    /// <summary>An inventory has no CRC, so nothing but addresses counting up from the first is believed.</summary>
    private static int MatchInventory(ReadOnlySpan<byte> bytes, ref Reply reply)
    {
        for (var cards = 0; cards + 1 < bytes.Length; cards++)
        {
            if (bytes[cards + 1] == Wire.EndOfMessage)
            {
                reply = new Reply(ReplyKind.Inventory, Data: (ulong)cards);
                return cards + 2;
            }

            if (cards == Wire.MaxCards || bytes[cards + 1] != Wire.FirstAddress + cards)
            {
                return 1;
            }
        }

        return 0;
    }
}
