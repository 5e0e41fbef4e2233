using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Opp.Protocol;

/// <summary>The fixed numbers of the OPP Gen2 serial protocol.</summary>
internal static class Wire
{
    public const int Baud = 115_200;
    public const byte FirstAddress = 0x20;
    public const byte Inventory = 0xf0;
    public const byte EndOfMessage = 0xff;

    /// <summary>Address, command and CRC.</summary>
    public const int FrameOverhead = 3;

    /// <summary>Offset, length and time, which come before a fade's values.</summary>
    public const int FadeHeader = 6;

    public const int UsbPacket = 64;
    public const int MaxCards = 16;
    public const int Solenoids = 16;
    public const int DirectInputs = 32;
    public const int MatrixInputs = 64;
    public const int ColourTableSize = 32;

    public static readonly UsbId Stm32UsbId = new(0x0483, 0x5740);

    /// <summary>Ten bits at 115200 baud.</summary>
    public static readonly TimeSpan ByteTime = TimeSpan.FromTicks(868);

    public static bool IsAddress(byte value) => (value & 0xf0) == FirstAddress;

    /// <summary>
    /// The bytes between command and CRC, alike in request and reply. Null for a fade and for unknown commands.
    /// </summary>
    public static int? DataLength(Command command) =>
        command switch
        {
            Command.Reset or Command.EnterBootloader or Command.Save or Command.Erase => 0,
            Command.PassThrough or Command.ReadTimestamps => 0,
            Command.ConfigureInput or Command.SetPixel or Command.MapInput or Command.SetKickPower => 2,
            Command.GetSerialNumber or Command.GetProductId or Command.GetVersion or Command.SetSerialNumber => 4,
            Command.Kick or Command.ReadInputs or Command.GetWings or Command.SetWings => 4,
            Command.SetColourTableEntry or Command.ConfigureSolenoid => 4,
            Command.Incandescent => 5,
            Command.SetPixelModes or Command.SetPixelColours => 6,
            Command.ReadMatrix => 8,
            Command.ConfigureInputs => DirectInputs,
            Command.ConfigureSolenoids => 3 * Solenoids,
            Command.SetUpPixels => (3 * ColourTableSize) + 1,
            _ => null,
        };

    public static bool IsRead(Command command) =>
        command
            is Command.GetSerialNumber
                or Command.GetProductId
                or Command.GetVersion
                or Command.ReadInputs
                or Command.GetWings
                or Command.ReadMatrix;
}
