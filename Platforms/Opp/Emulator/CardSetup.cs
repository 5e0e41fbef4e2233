using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>An emulated card as it comes out of the box: its firmware and what is saved in its flash.</summary>
internal sealed record CardSetup(Firmware Firmware, Wings Wings)
{
    /// <summary>Null if blank.</summary>
    public uint? Serial { get; init; }

    /// <summary>By default the most that the family allows.</summary>
    public int PixelCount { get; init; } = Firmware.Family == Family.Stm32 ? 256 : 255;

    public int BytesPerPixel { get; init; } = 3;

    public byte[] StartColour { get; init; } = [];

    public IReadOnlyDictionary<int, SolenoidConfig> Solenoids { get; init; } = new Dictionary<int, SolenoidConfig>();

    /// <summary>Input modes, servos' start positions and the matrix's timing.</summary>
    public IReadOnlyDictionary<int, byte> Inputs { get; init; } = new Dictionary<int, byte>();

    /// <summary>Flash writes take no time and no burst is too long, as when the firmware runs on a simulated chip.</summary>
    public bool NeverLags { get; init; }

    /// <summary>When a real STM32 restarts, its port may vanish. Otherwise the link lives on and nothing gives it away.</summary>
    public bool RestartDropsUsb { get; init; }
}
