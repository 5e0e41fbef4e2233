namespace Backbox.Platforms.Eth32.Protocol;

public enum Reference
{
    External = 0,
    FiveVolts = 1,

    /// <summary>2.56 V.</summary>
    Internal = 3,
}

public enum CounterEdge
{
    Off,
    Falling,
    Rising,
}

internal enum DirectionMode
{
    Copy,
    Or,
    And,
}

internal enum PwmState
{
    Off,
    Normal,
    Inverted,
}

/// <summary>Values 0 to 3 are the digital ports.</summary>
internal enum EventKind
{
    AnalogBank0 = 4,
    AnalogBank1,
    CounterRollover,
    CounterThreshold,
}

/// <summary>What the board has had to drop because a connection's queue was full.</summary>
[Flags]
internal enum Lost
{
    None = 0,
    Reply = 1,
    DigitalEvent = 2,
    AnalogEvent = 4,
    CounterEvent = 8,
}

/// <summary>The board's fixed numbers. A pin's number is eight times its port, plus its bit.</summary>
internal static class Wire
{
    public const int TcpPort = 7152;
    public const int Product = 105;
    public const int Ports = 8;
    public const int PortsWithDirection = 6;
    public const int PortsWithEvents = 4;
    public const int AnalogPort = 3;
    public const int Channels = 8;
    public const int Counters = 2;
    public const int FirstCounterPin = 6;
    public const int PwmChannels = 2;
    public const int FirstPwmPin = (2 * 8) + 4;
    public const int PwmClock = 2_000_000;
    public const int ShortestPwmBase = 49;
    public const int EepromSize = 256;
    public const int FirstEepromFirmware = 0x0300;

    public static int BitsOf(int port) => port < 4 ? 0xFF : 1;

    public static int TopOfCounter(int counter) => counter == 0 ? 0xFFFF : 0xFF;

    public static int PortOf(this ulong pins, int port) => (int)(pins >> (8 * port)) & BitsOf(port);

    public static int PwmBaseFor(double hertz) => Math.Clamp((int)Math.Round(PwmClock / hertz) - 1, ShortestPwmBase, 0xFFFF);

    /// <summary>The pin is high for one count more than the duty period.</summary>
    public static int PwmDutyFor(double level, int pwmBase) => Math.Max(0, (int)Math.Round(level * (pwmBase + 1)) - 1);

    public static string FirmwareText(int firmware) => $"{firmware >> 8}.{firmware & 0xFF:000}";
}
