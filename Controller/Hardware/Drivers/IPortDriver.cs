using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Hardware.Drivers;

public enum PortKind
{
    Input,
    Solenoid,
    Lamp,
    LampMatrix,

    /// <summary>One byte of a string of serial LEDs.</summary>
    PixelByte,
    Servo,
}

public readonly record struct MatrixCell(int Column, int Row);

/// <summary>Something that a board can read or drive. Its address is <c>platform-card-number</c>.</summary>
public sealed record BoardPort(PortKind Kind, string Platform, int Card, int Number)
{
    /// <summary>The device of machine.yaml that is on it, or null for a spare port.</summary>
    public DeviceWiring? Device { get; init; }

    /// <summary>Set for an input of a switch matrix.</summary>
    public MatrixCell? Cell { get; init; }

    /// <summary>Why it may not exist, where the board can neither tell that nor guard against a write to it.</summary>
    public string? Risk { get; init; }

    public string Address => $"{Platform}-{Card}-{Number}";
}

/// <summary>A driver that can work ports which machine.yaml does not name, for the bench.</summary>
public interface IPortDriver
{
    /// <summary>Every port of the boards that are ready, as they described themselves.</summary>
    IEnumerable<BoardPort> ListPorts();

    /// <summary>The contact on an input as it was last read, whatever machine.yaml makes of it.</summary>
    bool IsClosed(BoardPort input);

    /// <summary>
    /// From now on drives these coils, lights or servos, which are on spare ports of one board, like those of machine.yaml.
    /// They meet the same checks. Returns null, or why none of them was taken.
    /// </summary>
    string? Adopt(IReadOnlyList<DeviceWiring> devices);
}
