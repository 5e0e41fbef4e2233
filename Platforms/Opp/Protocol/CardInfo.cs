namespace Backbox.Platforms.Opp.Protocol;

/// <summary>What a card says about itself.</summary>
internal sealed record CardInfo(Firmware Firmware, Wings Wings, uint SerialNumber = 0)
{
    public Family Family => Firmware.Family;

    /// <summary>Null if none has been set, which reads as all ones on an STM32 and as zero on a PSoC.</summary>
    public uint? Serial => SerialNumber == (Family == Family.Stm32 ? uint.MaxValue : 0) ? null : SerialNumber;

    public string SerialText => Serial?.ToString() ?? "blank";

    public uint Inputs => Wings.Inputs(Family);

    public bool HasOldActiveLowMatrix => Wings.Has(Wing.MatrixStrobeLow) && !Firmware.HasTrueActiveLowMatrix;

    /// <summary>Whether a closed matrix switch reads as 0.</summary>
    public bool IsMatrixClosedLow => Wings.Has(Wing.MatrixStrobeLow) && Firmware.HasTrueActiveLowMatrix;

    /// <summary>A fault of this firmware that its owner should know of, if it has one.</summary>
    public string? KnownFault =>
        Wings.RunsSolenoids && (Firmware.ConfigSticksUntilNext || Firmware.ConfigSticksUntilKick)
            ? $"firmware {Firmware} leaves a coil on if its settings change while it is driven. Backbox avoids that; other programs may not"
            : null;

    /// <summary>
    /// The silkscreen numbers a matrix's columns the other way round from the wire. The mapping is its own inverse.
    /// </summary>
    public static int Mirror(int input) => input < Wire.DirectInputs ? input : (8 * (15 - (input / 8))) + (input % 8);
}
