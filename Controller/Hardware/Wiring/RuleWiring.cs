using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Hardware.Wiring;

/// <summary>
/// A switch that fires a coil on the board itself, with no host in the path. All rules share one run of indexes.
/// </summary>
public abstract record RuleWiring(string Kind, int Index, string Name, Place Place, SwitchWiring Switch, CoilWiring Coil)
    : DeviceWiring(Kind, Index, Name, Coil.At)
{
    public virtual IReadOnlyList<CoilWiring> Coils => [Coil];
}

/// <summary>A dual-wound flipper has a <paramref name="HoldCoil"/>, and its main coil only pulses.</summary>
public sealed record FlipperWiring(
    int Index,
    string Name,
    Place Place,
    SwitchWiring Switch,
    CoilWiring Coil,
    CoilWiring? HoldCoil
) : RuleWiring("flipper", Index, Name, Place, Switch, Coil)
{
    public override IReadOnlyList<CoilWiring> Coils => HoldCoil is null ? [Coil] : [Coil, HoldCoil];
}

/// <summary>One whole pulse for each closure: a slingshot, a bumper or a kickback.</summary>
public sealed record AutofireWiring(string Kind, int Index, string Name, Place Place, SwitchWiring Switch, CoilWiring Coil)
    : RuleWiring(Kind, Index, Name, Place, Switch, Coil)
{
    public TimeSpan Delay { get; init; }

    public TimeSpan Rest => Coil.Rest ?? Coil.Pulse * 2;
}
