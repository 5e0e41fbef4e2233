using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>The block that a card copies from flash at start-up, changes on command, and writes back on a save.</summary>
internal sealed class Settings(Wings wings)
{
    public Wings Wings { get; set; } = wings;

    /// <summary>Three bytes to a solenoid.</summary>
    public byte[] Solenoids { get; private init; } = new byte[3 * Wire.Solenoids];

    public byte[] Inputs { get; private init; } = new byte[Wire.DirectInputs];

    /// <summary>The data of command 12: a PSoC's colour table and count, or an STM32's pixel size, count and colour.</summary>
    public byte[] Pixels { get; private init; } = new byte[(3 * Wire.ColourTableSize) + 1];

    public static Settings Of(CardSetup setup)
    {
        var settings = new Settings(setup.Wings);
        foreach (var (solenoid, config) in setup.Solenoids)
        {
            ReadOnlySpan<byte> bytes = [(byte)config.Mode, config.KickMs, config.Duty];
            bytes.CopyTo(settings.Solenoids.AsSpan(3 * solenoid));
        }

        foreach (var (input, value) in setup.Inputs)
        {
            settings.Inputs[input] = value;
        }

        var isStm32 = setup.Firmware.Family == Family.Stm32;
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)setup.PixelCount, isStm32 ? 256u : 255u);
        settings.Pixels[isStm32 ? 1 : ^1] = (byte)setup.PixelCount;
        if (isStm32)
        {
            settings.Pixels[0] = (byte)setup.BytesPerPixel;
            setup.StartColour.CopyTo(settings.Pixels, 2);
        }

        return settings;
    }

    public SolenoidConfig Solenoid(int number) =>
        new((SolenoidMode)Solenoids[3 * number], Solenoids[(3 * number) + 1], Solenoids[(3 * number) + 2]);

    public Settings Copy() =>
        new(Wings)
        {
            Solenoids = [.. Solenoids],
            Inputs = [.. Inputs],
            Pixels = [.. Pixels],
        };
}
