using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Rhio10;

/// <summary>The Sena Rhio10: ten relays, twelve isolated inputs and four analog channels, over TCP.</summary>
public sealed class Rhio10Platform : AuxiliaryPlatform
{
    public override string Type => "rhio10";

    public override IReadOnlyList<Key> Keys => Rhio10Plan.Keys;

    protected override BoxPlan PlanBox(Entry entry, MachineWiring wiring, Problems problems) =>
        new Rhio10Plan(entry, new PortMap(Rhio10Plan.Table, wiring, problems));
}
