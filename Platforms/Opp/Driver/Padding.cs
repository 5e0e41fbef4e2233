using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver;

/// <summary>
/// Frees cards that are waiting for the rest of a frame, which they do for ever. Zeros end a cut-off frame and are then
/// dropped; only <c>ff</c> travels on to the later cards of a chain.
/// </summary>
internal sealed class Padding
{
    /// <summary>
    /// More than the longest fixed frame, and a whole number of the frames that an unaddressed PSoC takes zeros for.
    /// </summary>
    public const int FrameOfZeros = 105;

    /// <summary>What a fade with a damaged length can owe.</summary>
    public const int FloodOfZeros = 65_540;

    public const int EndsPerCard = 112;

    /// <summary>Half of an STM32's receive buffer, which has no flow control.</summary>
    private const int ZerosPerWrite = 512;

    /// <summary>An STM32 echoes each, and more than 32 reply bytes at once overwrite its solenoid settings (H4).</summary>
    private const int EndsPerWrite = 16;

    private static readonly TimeSpan ZeroSpacing = 1.Ms();
    private static readonly TimeSpan EndSpacing = 3.Ms();

    private bool _isNew;
    private int _zerosLeft;
    private int _endsLeft;

    public bool IsDone { get; private set; } = true;

    public TimeSpan NextDue { get; private set; }

    public void Begin(int zeros, int ends) => (_isNew, _zerosLeft, _endsLeft, IsDone) = (true, zeros, ends, false);

    public void Cancel() => IsDone = true;

    /// <summary>Returns how many <c>ff</c> it has sent, each of which comes back if the cards are in step.</summary>
    public int Send(Line line, TimeSpan now)
    {
        if (IsDone || now < NextDue)
        {
            return 0;
        }

        // Writes that pile up behind a backlog would arrive together, which is what the pacing is there to prevent.
        NextDue = now + ZeroSpacing;
        if (line.Link.Backlog > 0)
        {
            return 0;
        }

        var opening = _isNew ? 1 : 0;
        if (_isNew)
        {
            // This ff ends a cut-off inventory. Zeros go first, so that it cannot become a fade's length.
            _isNew = false;
            line.Writer.Pad(0, 8);
            line.Writer.EndOfMessage();
        }

        var (zeros, ends) = (Math.Min(_zerosLeft, ZerosPerWrite), _zerosLeft > 0 ? 0 : Math.Min(_endsLeft, EndsPerWrite));
        line.Writer.Pad(0, zeros);
        line.Writer.Pad(Wire.EndOfMessage, ends);
        line.Flush(now);
        (_zerosLeft, _endsLeft) = (_zerosLeft - zeros, _endsLeft - ends);
        NextDue = now + (_endsLeft + ends > 0 && _zerosLeft == 0 ? EndSpacing : ZeroSpacing);
        IsDone = _zerosLeft + _endsLeft + ends == 0;
        return opening + ends;
    }
}
