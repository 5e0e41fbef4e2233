namespace Backbox.Platforms.Eth32.Protocol;

internal enum Code : byte
{
    Ping = 1,
    SetPort = 2,
    ReadInput = 3,
    ReadOutput = 4,
    GetDirection = 5,
    SetDirection = 6,
    GetAdcState = 7,
    SetAdcState = 8,
    ReadAnalog = 9,
    EnableEvents = 10,
    DisableEvents = 11,
    GetAnalogEvent = 12,
    SetAnalogEvent = 14,
    SetBits = 15,
    ClearBits = 16,
    GetReference = 17,
    SetReference = 18,
    GetAssignment = 19,
    SetAssignment = 20,
    GetBatch = 21,
    GetUnit = 22,
    GetProduct = 23,
    GetFirmware = 24,
    Heartbeat = 25,
    Reset = 26,
    SuccessiveRead = 27,
    PulseBit = 28,
    GetCounterState = 29,
    SetCounterState = 30,
    ReadCounter = 31,
    WriteCounter = 32,
    GetCounterThreshold = 33,
    SetCounterThreshold = 34,
    GetCounterRollover = 35,
    SetCounterRollover = 36,
    GetPwmClock = 37,
    SetPwmClock = 38,
    GetPwmBase = 39,
    SetPwmBase = 40,
    GetPwmState = 41,
    SetPwmState = 42,
    GetPwmDuty = 43,
    SetPwmDuty = 44,
    GetFlags = 45,
    GetEeprom = 46,
    SetEepromByte = 47,
    SetEepromBytes = 48,

    // From the board, these three codes are notifications.
    DigitalEvent = EnableEvents,
    AnalogEvent = SetAnalogEvent,
    CounterEvent = SetCounterThreshold,
}

/// <summary>
/// The five bytes of every message, in either direction. In a query and its reply, byte 1 is a sequence number.
/// </summary>
internal readonly record struct Block(Code Code, byte B1 = 0, byte B2 = 0, byte B3 = 0, byte B4 = 0)
{
    public const int Size = 5;

    public bool IsNotification => Code is Code.DigitalEvent or Code.AnalogEvent or Code.Heartbeat or Code.CounterEvent;

    /// <summary>Whether a reply repeats byte 2 of its query: a port, a channel, a counter or an address.</summary>
    public bool EchoesSubject =>
        Code
            is not (
                Code.Ping
                or Code.GetReference
                or Code.GetBatch
                or Code.GetUnit
                or Code.GetProduct
                or Code.GetFirmware
                or Code.GetPwmClock
                or Code.GetPwmBase
            );

    /// <summary>What a reply says, whichever bytes hold it.</summary>
    public int Answer =>
        Code switch
        {
            Code.Ping => 0,
            Code.ReadInput or Code.ReadOutput or Code.GetDirection => B3 & Wire.BitsOf(B2),
            Code.ReadAnalog => (B3 << 2) | (B4 >> 6),
            Code.SuccessiveRead => B4 & Wire.BitsOf(B2),
            Code.ReadCounter or Code.GetCounterThreshold or Code.GetCounterRollover => ((B3 << 8) | B4) & Wire.TopOfCounter(B2),
            Code.GetAnalogEvent or Code.GetPwmDuty or Code.GetEeprom => (B3 << 8) | B4,
            Code.GetBatch or Code.GetUnit or Code.GetFirmware or Code.GetPwmBase => (B2 << 8) | B3,
            _ => EchoesSubject ? B3 : B2,
        };

    public static Block Of(Code code, int b1 = 0, int b2 = 0, int b3 = 0, int b4 = 0) =>
        new(code, (byte)b1, (byte)b2, (byte)b3, (byte)b4);

    public bool IsReplyTo(Block query) => Code == query.Code && B1 == query.B1 && (!EchoesSubject || B2 == query.B2);

    public void WriteTo(Span<byte> bytes) => (bytes[0], bytes[1], bytes[2], bytes[3], bytes[4]) = ((byte)Code, B1, B2, B3, B4);

    public override string ToString() => $"{(byte)Code:X2} {B1:X2} {B2:X2} {B3:X2} {B4:X2}";
}

/// <summary>
/// Cuts a stream into blocks. There is no marker to find them by, so a stream that is out of step must be dropped.
/// </summary>
internal sealed class BlockReader
{
    private readonly byte[] _bytes = new byte[Block.Size];
    private int _count;

    /// <summary>Takes bytes from the front of <paramref name="input"/> until a block is whole.</summary>
    public bool TryRead(ref ReadOnlySpan<byte> input, out Block block)
    {
        var taken = Math.Min(input.Length, Block.Size - _count);
        input[..taken].CopyTo(_bytes.AsSpan(_count));
        input = input[taken..];
        _count = (_count + taken) % Block.Size;
        block = new Block((Code)_bytes[0], _bytes[1], _bytes[2], _bytes[3], _bytes[4]);
        return taken > 0 && _count == 0;
    }
}
