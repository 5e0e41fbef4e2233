using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Hardware;

/// <summary>A kind of hardware, named by <c>type:</c> under <c>platforms:</c>.</summary>
public interface IPlatform
{
    string Type { get; }

    /// <summary>The keys that an entry of this type takes, besides <c>type</c>.</summary>
    IReadOnlyList<Key> Keys { get; }

    /// <summary>Whether an address may leave out the platform's name when the machine has one entry of this type.</summary>
    bool IsShortAddress(string address) => false;

    /// <summary>
    /// Reads all entries of this type together, since they may share ports, and holds the devices on them against what
    /// the hardware can do. The plan is used only if no error was added to <paramref name="problems"/>.
    /// </summary>
    IPlatformPlan Plan(IReadOnlyList<Entry> entries, MachineWiring wiring, Problems problems);
}

/// <summary>One platform's checked share of a machine.</summary>
public interface IPlatformPlan
{
    IDriver CreateDriver(DriverContext context);

    /// <summary>Emulated boards that match the wiring, for the same driver to run against.</summary>
    IEmulation CreateEmulation();
}
