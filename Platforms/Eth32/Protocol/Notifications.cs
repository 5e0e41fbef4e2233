namespace Backbox.Platforms.Eth32.Protocol;

/// <param name="Changed">May include bits that were not subscribed to.</param>
internal readonly record struct DigitalEvent(int Port, int Value, int Changed)
{
    public bool IsSound => Port < Wire.PortsWithEvents;

    public static DigitalEvent From(Block block) => new(block.B1, block.B2, block.B3);

    public Block ToBlock() => Block.Of(Code.DigitalEvent, Port, Value, Changed);
}

internal readonly record struct AnalogEvent(int Bank, int Channel, bool IsHigh, int Old, int New)
{
    public static AnalogEvent From(Block block) =>
        new(
            (block.B1 >> 3) & 1,
            block.B1 & 7,
            block.B1 >= 0x80,
            (block.B2 << 2) | (block.B4 & 3),
            (block.B3 << 2) | (block.B4 >> 6)
        );

    public Block ToBlock() =>
        Block.Of(Code.AnalogEvent, (IsHigh ? 0x80 : 0) | (Bank << 3) | Channel, Old >> 2, New >> 2, (New << 6) | (Old & 3));
}

/// <param name="Times">How often it has happened since the last such event.</param>
internal readonly record struct CounterEvent(int Counter, bool IsThreshold, int Times)
{
    public bool IsSound => Counter < Wire.Counters;

    public static CounterEvent From(Block block) => new(block.B1, block.B2 != 0, block.B3);

    public Block ToBlock() => Block.Of(Code.CounterEvent, Counter, IsThreshold ? 1 : 0, Times);
}
