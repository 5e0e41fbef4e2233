namespace Backbox.Platforms.Opp.Protocol;

internal enum Family
{
    /// <summary>Up to 16 cards in a ring on one serial line.</summary>
    Psoc,

    /// <summary>One card on USB.</summary>
    Stm32,
}

/// <summary>A card's firmware version, and what follows from it. docs/opp.md describes the hazards H1 to H18.</summary>
internal readonly record struct Firmware(uint Packed)
{
    public static readonly Firmware LatestPsoc = new(1, 0, 0, 4);
    public static readonly Firmware UsualStm32 = new(2, 3, 0, 5);

    public Firmware(byte major, byte minor, byte patch, byte build)
        : this((uint)((major << 24) | (minor << 16) | (patch << 8) | build)) { }

    /// <summary>Early STM32 builds report 1.0.1.x and speak the PSoC's commands, so they count as PSoC.</summary>
    public Family Family => From(2, 0, 0, 0) ? Family.Stm32 : Family.Psoc;

    /// <summary>Command 17, on/off solenoids and delayed kicks.</summary>
    public bool HasMapping => From(0, 2, 0, 0);

    public bool HasMatrixRules => From(0, 2, 0, 4);

    /// <summary>Before this, a coil that its switch holds stays on when it is unmapped.</summary>
    public bool UnmappingReleases => From(0, 2, 0, 7);

    public bool CanCancel => From(0, 3, 0, 1);

    public bool HasLampFades => From(2, 0, 1, 0);

    public bool HasLampMatrix => From(2, 1, 0, 0);

    /// <summary>Before this, an active-low matrix reports its columns in reverse and reads 1 as closed.</summary>
    public bool HasTrueActiveLowMatrix => From(2, 2, 0, 0);

    public bool HasServos => From(2, 2, 0, 2);

    public bool HasKickPower => From(2, 3, 0, 0);

    /// <summary>The hold has a period of 1 ms, and runs one loop pass over its setting: 4/16 gives 30 %.</summary>
    public bool HoldRunsOver => From(2, 3, 0, 0) && !From(2, 3, 0, 5);

    /// <summary>H2: a config leaves a high output high, until another config or a kick.</summary>
    public bool ConfigSticksUntilNext => From(2, 3, 0, 0) && !From(2, 4, 0, 0);

    /// <summary>H3: a config leaves a high output high, until a kick has run its course.</summary>
    public bool ConfigSticksUntilKick => From(0, 2, 0, 0) && !From(1, 0, 0, 4);

    /// <summary>Save, erase and set-wings are accepted and ignored; the bootloader writes the settings.</summary>
    public bool IgnoresStoredSettings => From(2, 4, 0, 0);

    public static bool TryParse(string text, out Firmware firmware)
    {
        var parts = text.Split('.').Select(part => byte.TryParse(part, out var value) ? value : (byte?)null).ToArray();
        firmware = parts is [{ } major, { } minor, { } patch, { } build] ? new Firmware(major, minor, patch, build) : default;
        return firmware != default;
    }

    public bool From(byte major, byte minor, byte patch, byte build) => Packed >= new Firmware(major, minor, patch, build).Packed;

    public override string ToString() => $"{Packed >> 24}.{(byte)(Packed >> 16)}.{(byte)(Packed >> 8)}.{(byte)Packed}";
}
