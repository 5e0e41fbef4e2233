using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Serving;

/// <summary>
/// A real card never stalls, but the process that emulates one can, and a pseudo-terminal then joins writes that the host had
/// spaced out. This hands such a backlog over at a pace that a card can take, so that the host is not blamed for a burst.
/// </summary>
internal sealed class CatchUpLink(ILink link, Func<TimeSpan> clock) : ILink
{
    /// <summary>Zeros do not count: they get no reply, and a host may send 64 KB of them.</summary>
    private const int MostInAPiece = 16;

    private const int PiecesInATurn = 8;

    /// <summary>Hosts space their padding by 3 ms, and the server looks at least every 2.</summary>
    private static readonly TimeSpan Stall = 3.Ms();

    /// <summary>An STM32 takes one piece in each pass of its loop.</summary>
    private static readonly TimeSpan TurnSpacing = PiecesInATurn * 55.Us();

    private TimeSpan _readAt;
    private int _piecesLeft;
    private bool _isBehind;

    public string Name => link.Name;

    public bool IsOpen => link.IsOpen;

    public int Backlog => link.Backlog;

    public int Read(Span<byte> buffer)
    {
        var now = clock();
        _isBehind |= now - _readAt > Stall;
        _piecesLeft = !_isBehind || now - _readAt >= TurnSpacing ? PiecesInATurn : _piecesLeft;
        if (_piecesLeft == 0)
        {
            return 0;
        }

        (_readAt, _piecesLeft) = (now, _piecesLeft - 1);
        return _isBehind ? ReadPiece(buffer) : link.Read(buffer);
    }

    public void Write(ReadOnlySpan<byte> bytes) => link.Write(bytes);

    public void Dispose() => link.Dispose();

    private int ReadPiece(Span<byte> buffer)
    {
        var count = 0;
        while (
            _isBehind
            && Math.Min(buffer.Length - count, MostInAPiece - count + buffer[..count].Count((byte)0)) is > 0 and var room
        )
        {
            var read = link.Read(buffer.Slice(count, room));
            (count, _isBehind) = (count + read, read == room);
        }

        return count;
    }
}
