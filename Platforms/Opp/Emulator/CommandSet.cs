using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Which commands each firmware knows.</summary>
internal static class CommandSet
{
    /// <summary>No card acts on it, but a PSoC has its length and so forwards it.</summary>
    private const Command Unused = (Command)0x0a;

    /// <summary>The data bytes of a command that the card takes in, or null if it loses step. A fade gives its header.</summary>
    public static int? OwnLength(Firmware firmware, Command command) =>
        (command, firmware.Family) switch
        {
            (Command.Fade, Family.Stm32) => Wire.FadeHeader,
            (Command.SetKickPower, _) when !firmware.HasKickPower => null,
            ((>= Command.SetPixelModes and <= Command.SetColourTableEntry) or Command.PassThrough, Family.Stm32) => null,
            (_, Family.Psoc) when command > (firmware.HasMapping ? Command.ReadMatrix : Command.SetPixel) => null,
            _ => Wire.DataLength(command),
        };

    public static int? ForwardedLength(Firmware firmware, Command command) =>
        command == Unused ? 2 : OwnLength(firmware, command);
}
