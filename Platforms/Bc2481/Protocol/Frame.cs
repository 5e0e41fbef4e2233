namespace Backbox.Platforms.Bc2481.Protocol;

internal enum Command
{
    Select,
    Off,
    Status,
    Type,
}

/// <summary>The two bytes of every message.</summary>
/// <param name="Machine">From 1 to 16.</param>
/// <param name="Data">The low four bits of the second byte.</param>
internal readonly record struct Frame(int Machine, Command Command, int Data = 0, bool IsFromDevice = false)
{
    public const int Baud = 9600;
    public const int Machines = 16;
    public const int Inputs = 8;

    /// <summary>
    /// The input that a machine says it shows, from 1, or 0 for none. A reply and a button's report look alike.
    /// </summary>
    public int? State =>
        !IsFromDevice ? null
        : Command == Command.Off ? 0
        : Command == Command.Select ? Data + 1
        : null;

    /// <param name="input">From 1, or 0 for off.</param>
    public static Frame Choose(int machine, int input) =>
        input == 0 ? new(machine, Command.Off) : new(machine, Command.Select, input - 1);

    public static Frame Report(int machine, int input) => Choose(machine, input) with { IsFromDevice = true };

    /// <summary>
    /// Null if a reserved bit is set, or the command is none of the four. Only a machine's type may need bit 3.
    /// </summary>
    public static Frame? From(byte first, byte second)
    {
        var frame = new Frame((first & 0x0F) + 1, (Command)((second >> 4) & 7), second & 0x0F, (first & 0x40) != 0);
        var isSound =
            (first & 0xB0) == 0
            && second >= 0x80
            && frame.Command <= Command.Type
            && (frame.Data < Inputs || frame is { Command: Command.Type, IsFromDevice: true });
        return isSound ? frame : null;
    }

    public ReadOnlySpan<byte> WriteTo(Span<byte> bytes)
    {
        (bytes[0], bytes[1]) = ((byte)((Machine - 1) | (IsFromDevice ? 0x40 : 0)), (byte)(0x80 | ((int)Command << 4) | Data));
        return bytes[..2];
    }
}

/// <summary>
/// Pairs bytes up. Bit 7 is clear in a frame's first byte and set in its second, so a lost byte costs one frame.
/// </summary>
internal sealed class FrameReader
{
    private byte? _first;

    /// <summary>Lone bytes, and pairs that are no frame.</summary>
    public long Dropped { get; private set; }

    public Frame? Add(byte next)
    {
        // Kramer's switchers have been seen to put FF between the two bytes.
        if (next == 0xFF)
        {
            return null;
        }

        (var first, _first) = (_first, next < 0x80 ? next : null);
        var frame = next >= 0x80 && first is not null ? Frame.From(first.Value, next) : null;
        Dropped += frame is null && (next >= 0x80 || first is not null) ? 1 : 0;
        return frame;
    }
}
