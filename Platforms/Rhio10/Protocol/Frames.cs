using System.Buffers;
using System.Globalization;

namespace Backbox.Platforms.Rhio10.Protocol;

/// <summary>Written as two decimal digits. There are no others, and unlisted ones must not be tried.</summary>
internal enum Function
{
    Nak,
    SetRelays,
    State,
    GetState,
    SetMode,
    SetProgram,
    Program,
    GetProgram,
    SetThresholds,
    Thresholds,
    GetThresholds,
    SetPorts,
    Ports,
    GetPorts,
    SetRecovery,
    Recovery,
    GetRecovery,
}

/// <summary>Where the XOR begins. Units are known to take the first; older manuals describe the second.</summary>
internal enum Checksum
{
    FromColon,
    FromLength,
}

internal static class Wire
{
    public const int TcpPort = 6001;
    public const int ConsolePort = 23;
    public const int ConsoleBaud = 9600;
    public const int Relays = 10;
    public const int Inputs = 12;
    public const int Channels = 4;
    public const ulong AllRelays = (1 << Relays) - 1;
    public const ulong AllInputs = (1 << Inputs) - 1;
    public const int FullScale = 1023;

    /// <summary>The colon, two digits of length, as many as they can count, the checksum, CR and LF.</summary>
    public const int LongestFrame = 1 + 2 + 255 + 2 + 2;

    /// <summary>The first character of a reply. The manual has two codes for a failure, so only this one is trusted.</summary>
    public const char Done = '0';
    public const char WrongMode = '1';
    public const char NothingSet = '2';
    public const char Failed = '9';

    public static int Lrc(ReadOnlySpan<char> fromColon, Checksum form)
    {
        var lrc = 0;
        foreach (var letter in form == Checksum.FromColon ? fromColon : fromColon[1..])
        {
            lrc ^= letter;
        }

        return lrc;
    }

    public static Checksum Other(this Checksum form) => form == Checksum.FromColon ? Checksum.FromLength : Checksum.FromColon;
}

internal sealed class FrameWriter
{
    private readonly char[] _text = new char[Wire.LongestFrame];
    private readonly byte[] _bytes = new byte[Wire.LongestFrame];

    public Checksum Checksum { get; set; }

    /// <summary>The frame is good until the next.</summary>
    public ReadOnlySpan<byte> Write(Function function, scoped ReadOnlySpan<char> data)
    {
        var end = 5 + data.Length;
        _text[0] = ':';
        (data.Length + 2).TryFormat(_text.AsSpan(1), out _, "X2");
        ((int)function).TryFormat(_text.AsSpan(3), out _, "D2");
        data.CopyTo(_text.AsSpan(5));
        Wire.Lrc(_text.AsSpan(0, end), Checksum).TryFormat(_text.AsSpan(end), out _, "X2");
        "\r\n".CopyTo(_text.AsSpan(end + 2));
        return _bytes.AsSpan(0, System.Text.Encoding.ASCII.GetBytes(_text.AsSpan(0, end + 4), _bytes));
    }
}

internal enum Found
{
    Nothing,
    Frame,

    /// <summary>It began with a colon, but its length, its checksum or its end is wrong.</summary>
    Damage,
}

/// <summary>Finds frames in a stream, and skips what lies between them. A frame's parts are good until the next byte.</summary>
internal sealed class FrameReader
{
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789ABCDEF");

    private readonly char[] _text = new char[Wire.LongestFrame];
    private int _count;
    private int _dataLength;

    public bool IsInFrame => _count > 0;

    public Function Function { get; private set; }

    public Checksum Checksum { get; private set; }

    public ReadOnlySpan<char> Data => _text.AsSpan(5, _dataLength);

    public void Reset() => _count = 0;

    public Found Add(byte next)
    {
        // No frame has a colon inside it, so one always begins afresh.
        if (next == ':' || _count == _text.Length)
        {
            (var wasInFrame, _text[0], _count) = (IsInFrame, ':', next == ':' ? 1 : 0);
            return wasInFrame ? Found.Damage : Found.Nothing;
        }

        if (!IsInFrame)
        {
            return Found.Nothing;
        }

        _text[_count++] = (char)next;
        if (next != '\n')
        {
            return Found.Nothing;
        }

        (var length, _count) = (_count, 0);
        return Judge(_text.AsSpan(0, length)) ? Found.Frame : Found.Damage;
    }

    private static int Hex(ReadOnlySpan<char> digits) =>
        digits.ContainsAnyExcept(HexDigits) ? -1 : int.Parse(digits, NumberStyles.HexNumber);

    private bool Judge(ReadOnlySpan<char> frame)
    {
        if (
            frame is not [_, _, _, >= '0' and <= '9' and var tens, >= '0' and <= '9' and var ones, .., _, _, '\r', '\n']
            || Hex(frame[1..3]) != frame.Length - 7
        )
        {
            return false;
        }

        var lrc = Hex(frame[^4..^2]);
        (Function, _dataLength) = ((Function)((10 * (tens - '0')) + ones - '0'), frame.Length - 9);
        Checksum = lrc == Wire.Lrc(frame[..^4], Checksum.FromColon) ? Checksum.FromColon : Checksum.FromLength;
        return lrc == Wire.Lrc(frame[..^4], Checksum);
    }
}
