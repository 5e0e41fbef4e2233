using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Controller.Hardware.Emulation;

/// <summary>One platform's emulated boards, with the machine's devices wired to their pins.</summary>
public interface IEmulation
{
    IReadOnlyList<EmulatedPort> Ports { get; }

    /// <summary>
    /// The pins of a device, by its index: an <see cref="ISwitchPin"/> for a switch, and so on. Null if it is elsewhere.
    /// </summary>
    T? Pin<T>(int index)
        where T : class;

    /// <summary>The contact on an input, whether or not a switch is named there. Null if the input is elsewhere.</summary>
    ISwitchPin? InputPin(BoardPort input) => null;
}

/// <summary>A device, and where its driver will look for it.</summary>
/// <param name="Boards">The entries under <c>platforms:</c> that it stands for.</param>
/// <param name="Usb">Set for a board that is found by searching the ports.</param>
public sealed record EmulatedPort(IReadOnlyList<string> Boards, Endpoint Endpoint, IEmulatedDevice Device, UsbId? Usb = null);

/// <summary>A board, or a chain of them, at the level of the bytes on its wire. It reads no clock and never blocks.</summary>
public interface IEmulatedDevice
{
    /// <summary>
    /// What the host has done that would corrupt, hang or misdrive the real thing. Tests require it to be empty.
    /// </summary>
    IReadOnlyList<string> Abuses { get; }

    /// <summary>A host has connected; this is the device's end of the link. The device disposes of it.</summary>
    void Accept(ILink link);

    /// <summary>
    /// Runs up to <paramref name="now"/>, then takes in what has arrived. Returns when it next has something to send, or
    /// <see cref="Time.Never"/>. Pins keep exact time however far apart the steps are.
    /// </summary>
    TimeSpan Step(TimeSpan now);

    /// <summary>A power cycle. Saved settings and the positions of switches stay.</summary>
    void Restart();
}
