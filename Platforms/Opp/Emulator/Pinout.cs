using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>What each pin does, fixed at start-up. A wing that the firmware does not know in its position does nothing.</summary>
internal sealed class Pinout
{
    private const int FirstServoPin = 8;
    private const byte LowestServoPosition = 0x40;

    public Pinout(Firmware firmware, Settings settings)
    {
        var wings = settings.Wings;
        var isStm32 = firmware.Family == Family.Stm32;
        CrashesAtStart = !isStm32 && wings[2] == Wing.MatrixStrobe && wings[3] == Wing.MatrixReturn;
        for (var position = 0; position < Wings.Count; position++)
        {
            wings = Works(firmware, wings[position], position) ? wings : wings.With(position, Wing.Unused);
        }

        Wings = wings;
        Solenoids = wings.Solenoids;
        Lamps = wings.Lamps;
        Inputs = wings.Inputs(firmware.Family);
        FrozenInputs = isStm32 && wings.RunsInputs && wings[0] == Wing.Pixels ? 1u : 0;
        for (var pin = FirstServoPin; firmware.HasServos && pin < FirstServoPin + 8; pin++)
        {
            var isFree = wings[1] == Wing.Unused || Bits.Has(Inputs, pin);
            Servos |= isFree && settings.Inputs[pin] >= LowestServoPosition ? 1u << (pin - FirstServoPin) : 0;
        }

        Inputs &= ~(Servos << FirstServoPin);
    }

    public Wings Wings { get; }

    public bool CrashesAtStart { get; }

    public uint Solenoids { get; }

    public uint Lamps { get; }

    public uint Inputs { get; }

    /// <summary>Inputs that keep the value they had at start-up.</summary>
    public uint FrozenInputs { get; }

    public uint Servos { get; }

    /// <summary>Where a solenoid's output is on a plain solenoid wing, and so what a kick hits on any other wing (H16).</summary>
    public static int OutputPin(int solenoid) => Wings.DefaultInput(solenoid) + 4;

    public static byte ServoStart(Settings settings, int servo) =>
        settings.Inputs[FirstServoPin + servo] is not 0xff and var position ? position : (byte)0;

    private static bool Works(Firmware firmware, Wing wing, int position) =>
        (wing, firmware.Family) switch
        {
            (Wing.Solenoid or Wing.Input or Wing.Lamp or Wing.LampHighSide, _) => true,
            (Wing.Pixels or Wing.MatrixReturn, Family.Psoc) => position == 2,
            (Wing.MatrixStrobe, Family.Psoc) => position == 3,
            (Wing.Pixels, _) => position == 0,
            (Wing.MatrixStrobe, _) => position == 2,
            (Wing.MatrixReturn, _) => position == 3,
            (Wing.PixelsSolenoid, _) => position == 0 && firmware.From(2, 0, 0, 5),
            (Wing.MatrixStrobeLow, _) => position == 2 && firmware.From(2, 1, 0, 0),
            (Wing.LampMatrixColumns, _) => position == 0 && firmware.HasLampMatrix,
            (Wing.LampMatrixRows, _) => position == 1 && firmware.HasLampMatrix,
            (Wing.EightSolenoids, _) => firmware.From(2, 4, 0, 0),
            _ => false,
        };
}
