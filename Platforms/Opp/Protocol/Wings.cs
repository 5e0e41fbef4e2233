using Backbox.Controller.Hardware.Config;

namespace Backbox.Platforms.Opp.Protocol;

/// <summary>What a group of eight pins does. The names, in snake_case, are those of machine.yaml.</summary>
internal enum Wing : byte
{
    Unused = 0x00,
    Solenoid = 0x01,
    Input = 0x02,
    Lamp = 0x03,
    MatrixStrobe = 0x04,
    MatrixReturn = 0x05,
    Pixels = 0x06,
    LampHighSide = 0x07,
    PixelsSolenoid = 0x08,
    MatrixStrobeLow = 0x0a,
    LampMatrixColumns = 0x0b,
    LampMatrixRows = 0x0c,
    EightSolenoids = 0x0d,
}

/// <summary>A card's four wings, packed as on the wire with wing 0 first. Wing w owns pins 8w to 8w+7.</summary>
internal readonly record struct Wings(uint Packed)
{
    public const int Count = 4;

    public Wings(Wing w0, Wing w1, Wing w2, Wing w3)
        : this(((uint)w0 << 24) | ((uint)w1 << 16) | ((uint)w2 << 8) | (uint)w3) { }

    /// <summary>Without a plain solenoid wing the card runs no solenoid logic, and a config can hang it (H15).</summary>
    public bool RunsSolenoids => Has(Wing.Solenoid) || Has(Wing.EightSolenoids);

    public bool RunsInputs => RunsSolenoids || Has(Wing.Input);

    public bool HasMatrix => Has(Wing.MatrixReturn) && (Has(Wing.MatrixStrobe) || Has(Wing.MatrixStrobeLow));

    public bool HasPixels => Has(Wing.Pixels) || Has(Wing.PixelsSolenoid);

    public bool HasLampMatrix => Has(Wing.LampMatrixColumns) && Has(Wing.LampMatrixRows);

    /// <summary>A bit for each solenoid number that works.</summary>
    public ushort Solenoids =>
        !RunsSolenoids
            ? (ushort)0
            : (ushort)Mask(4, wing => wing is Wing.Solenoid or Wing.PixelsSolenoid or Wing.EightSolenoids ? 0x0fu : 0);

    /// <summary>A bit for each incandescent output.</summary>
    public uint Lamps => Mask(8, wing => wing is Wing.Lamp or Wing.LampHighSide ? 0xffu : 0);

    /// <summary>Firmware 2.4 reports an unused wing as ff.</summary>
    public Wing this[int position] => (byte)(Packed >> (24 - (8 * position))) is not 0xff and var type ? (Wing)type : Wing.Unused;

    /// <summary>The input that <see cref="SolenoidMode.UseSwitch"/> adds, and that any other config unmaps.</summary>
    public static int DefaultInput(int solenoid) => (solenoid / 4 * 8) + (solenoid % 4);

    public bool Has(Wing wing) => this[0] == wing || this[1] == wing || this[2] == wing || this[3] == wing;

    /// <summary>A bit for each direct input that follows its switch. Input 0 of an STM32 pixel wing is frozen.</summary>
    public uint Inputs(Family family) => !RunsInputs ? 0 : Mask(8, wing => wing switch
                {
                    Wing.Input => 0xffu,
                    Wing.Solenoid => 0x0fu,
                    Wing.Pixels => family == Family.Stm32 ? 0xeeu : 0xfeu,
                    Wing.PixelsSolenoid => 0x0eu,
                    _ => 0u,
                });

    public Wings With(int position, Wing wing) =>
        new((Packed & ~(0xff000000 >> (8 * position))) | ((uint)wing << (24 - (8 * position))));

    /// <summary>As machine.yaml writes them.</summary>
    public override string ToString() =>
        $"[{Values.Word(this[0])}, {Values.Word(this[1])}, {Values.Word(this[2])}, {Values.Word(this[3])}]";

    private uint Mask(int bitsPerWing, Func<Wing, uint> bits) =>
        bits(this[0])
        | (bits(this[1]) << bitsPerWing)
        | (bits(this[2]) << (2 * bitsPerWing))
        | (bits(this[3]) << (3 * bitsPerWing));
}
