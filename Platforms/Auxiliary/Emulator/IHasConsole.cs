using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Platforms.Auxiliary.Emulator;

/// <summary>An emulated box that is set up over a second TCP port, which no driver uses.</summary>
public interface IHasConsole
{
    IEmulatedDevice Console { get; }
}
