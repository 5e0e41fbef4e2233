using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Auxiliary.Emulator;

namespace Backbox.Platforms.Auxiliary.Plan;

/// <summary>One checked entry under <c>platforms:</c>: all that differs between one kind of box and the next.</summary>
/// <param name="endpoints">The ways to reach it. All are tried at once, and the first link is kept.</param>
public abstract class BoxPlan(string name, IReadOnlyList<Endpoint> endpoints, PortMap ports)
{
    public string Name => name;

    public IReadOnlyList<Endpoint> Endpoints => endpoints;

    public PortMap Ports => ports;

    /// <summary>How long an input must keep a new state before the engine hears of it.</summary>
    public TimeSpan Debounce { get; protected init; }

    /// <summary>The longest that the box takes to notice a change of an input and tell of it.</summary>
    public TimeSpan InputDelay { get; protected init; }

    /// <summary>Begins the talk on a link that has just opened.</summary>
    /// <param name="previous">The session of the link before, for what it has learned about the box.</param>
    public abstract Session Begin(Box box, Session? previous);

    /// <summary>A box as it leaves the factory, and what is wired to each of its ports.</summary>
    public abstract (IEmulatedDevice Device, IBoxPins Pins) Emulate();
}
