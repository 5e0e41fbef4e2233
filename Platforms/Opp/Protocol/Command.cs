namespace Backbox.Platforms.Opp.Protocol;

/// <summary>The second byte of a frame: address, command, data, CRC.</summary>
internal enum Command : byte
{
    GetSerialNumber = 0x00,
    GetProductId = 0x01,
    GetVersion = 0x02,
    SetSerialNumber = 0x03,
    Reset = 0x04,
    EnterBootloader = 0x05,
    ConfigureSolenoids = 0x06,
    Kick = 0x07,
    ReadInputs = 0x08,
    ConfigureInputs = 0x09,
    Save = 0x0b,
    Erase = 0x0c,
    GetWings = 0x0d,
    SetWings = 0x0e,
    SetPixelModes = 0x0f,
    SetPixelColours = 0x10,
    SetColourTableEntry = 0x11,

    /// <summary>The whole colour table and the pixel count on PSoC; the string's set-up on STM32.</summary>
    SetUpPixels = 0x12,
    Incandescent = 0x13,
    ConfigureSolenoid = 0x14,
    ConfigureInput = 0x15,
    SetPixel = 0x16,
    MapInput = 0x17,
    PassThrough = 0x18,
    ReadMatrix = 0x19,

    /// <summary>Never to be sent: its 67-byte reply overruns the card's buffer (H4).</summary>
    ReadTimestamps = 0x1a,
    SetKickPower = 0x1b,
    Fade = 0x40,
}

internal enum InputMode : byte
{
    /// <summary>1 while open, 0 while closed.</summary>
    State = 0,

    /// <summary>A single 1 after a closing.</summary>
    FallingEdge = 1,

    /// <summary>A single 1 after an opening.</summary>
    RisingEdge = 2,
}

internal enum LampAction : byte
{
    RotateLeft = 0x00,
    RotateRight = 0x01,
    On = 0x02,
    Off = 0x03,
    BlinkSlow = 0x04,
    BlinkFast = 0x05,
    BlinkOff = 0x06,

    /// <summary>Ends all blinking; lamps in the mask go on and the others off.</summary>
    SetAll = 0x07,

    /// <summary>Sets the whole state of the masked lamps; the next three may be combined.</summary>
    Set = 0x80,
    SetOn = 0x81,
    SetBlinkSlow = 0x82,
    SetBlinkFast = 0x84,
}

/// <summary>The top three bits of a PSoC pixel's byte. The low five are its entry in the colour table.</summary>
internal enum PixelMode : byte
{
    BlinkSlow = 0x00,
    BlinkFast = 0x20,
    FadeSlow = 0x40,
    FadeFast = 0x60,
    Steady = 0x80,
}

/// <summary>Where each kind of output begins among the offsets of <see cref="Command.Fade"/>.</summary>
internal enum FadeRegion : ushort
{
    Pixels = 0x0000,
    Lamps = 0x1000,
    LampMatrix = 0x2000,
    Servos = 0x3000,
}
