using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Serving;

/// <summary>
/// A real card never stalls, but the process that emulates one can, and a pseudo-terminal then joins writes that the host had
/// spaced out. This hands such a backlog over in small pieces, so that the host is not blamed for a burst.
/// </summary>
internal sealed class CatchUpLink(ILink link, Func<TimeSpan> clock) : ILink
{
    private const int Piece = 16;

    /// <summary>Hosts space their padding by 3 ms, and the server looks at least every 2.</summary>
    private static readonly TimeSpan Stall = 3.Ms();

    /// <summary>More than one pass of an STM32's loop.</summary>
    private static readonly TimeSpan PieceSpacing = 60.Us();

    private TimeSpan _readAt;
    private bool _isBehind;

    public string Name => link.Name;

    public bool IsOpen => link.IsOpen;

    public int Backlog => link.Backlog;

    public int Read(Span<byte> buffer)
    {
        var now = clock();
        _isBehind |= now - _readAt > Stall;
        if (_isBehind && now - _readAt < PieceSpacing)
        {
            return 0;
        }

        var count = link.Read(_isBehind ? buffer[..Math.Min(Piece, buffer.Length)] : buffer);
        (_readAt, _isBehind) = (now, _isBehind && count == Piece);
        return count;
    }

    public void Write(ReadOnlySpan<byte> bytes) => link.Write(bytes);

    public void Dispose() => link.Dispose();
}
