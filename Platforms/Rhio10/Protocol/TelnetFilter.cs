namespace Backbox.Platforms.Rhio10.Protocol;

/// <summary>Takes telnet's commands out of a stream, and agrees to nothing but the echo that a console needs.</summary>
internal sealed class TelnetFilter
{
    private const byte EndOfOption = 240;
    private const byte BeginOption = 250;
    private const byte Will = 251;
    private const byte Wont = 252;
    private const byte Do = 253;
    private const byte Dont = 254;
    private const byte Escape = 255;
    private const byte Echo = 1;
    private const byte SuppressGoAhead = 3;

    private byte? _verb;
    private bool _isEscaped;
    private bool _isInOption;

    /// <param name="answer">What to send back, if anything.</param>
    public bool IsText(byte next, out byte[] answer)
    {
        (var verb, var wasEscaped, _verb, _isEscaped) = (_verb, _isEscaped, null, false);
        answer = verb switch
        {
            Will => [Escape, next is Echo or SuppressGoAhead ? Do : Dont, next],
            Do => [Escape, Wont, next],
            _ => [],
        };
        if (wasEscaped)
        {
            _verb = next is >= Will and <= Dont ? next : null;
            _isInOption = next == BeginOption || (_isInOption && next != EndOfOption);
        }

        _isEscaped = next == Escape && !wasEscaped && verb is null;
        return verb is null && !wasEscaped && !_isEscaped && !_isInOption;
    }
}
