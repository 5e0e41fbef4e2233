namespace Backbox.Platforms.Opp.Protocol;

[Flags]
internal enum SolenoidMode : byte
{
    None = 0,
    UseSwitch = 0x01,

    /// <summary>A host's kick clears its own bit as it starts, and gets no hold.</summary>
    AutoClear = 0x02,
    OnOff = 0x04,
    DelayKick = 0x08,
    UseMatrix = 0x10,
    CanCancel = 0x20,
}

/// <summary>The three bytes that tell a card how to drive one solenoid.</summary>
internal readonly record struct SolenoidConfig(SolenoidMode Mode, byte KickMs, byte Duty)
{
    public const int MaxKickMs = 255;
    public const int MaxRestFactor = 7;
    public const int MaxNibble = 15;
    public const int DelayStepMs = 2;

    /// <summary>The only config under which a stray kick is harmless. All zeros would drive the coil at 33 % (H6).</summary>
    public static readonly SolenoidConfig Disabled = new(SolenoidMode.AutoClear, 0, 0);

    /// <summary>Sixteenths of hold power, or with <see cref="SolenoidMode.DelayKick"/> steps of delay.</summary>
    public int Nibble => Duty & 0x0f;

    /// <summary>The rest after a pulse, in pulse lengths. A stored 0 acts as 1.</summary>
    public int RestFactor => Math.Max(1, (Duty >> 4) & MaxRestFactor);

    public static SolenoidConfig Of(SolenoidMode mode, int kickMs, int nibble = 0, int restFactor = 0) =>
        new(mode, checked((byte)kickMs), checked((byte)((restFactor << 4) | nibble)));

    public static SolenoidConfig Pulse(int kickMs) => Of(SolenoidMode.AutoClear, kickMs);

    public bool Has(SolenoidMode mode) => (Mode & mode) != 0;
}
