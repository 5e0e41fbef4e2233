using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Eth32;

/// <summary>The Winford ETH32: 34 digital pins, with analog channels, counters and PWM, over TCP.</summary>
public sealed class Eth32Platform : AuxiliaryPlatform
{
    public override string Type => "eth32";

    public override IReadOnlyList<Key> Keys => Eth32Plan.Keys;

    protected override BoxPlan PlanBox(Entry entry, MachineWiring wiring, Problems problems) =>
        new Eth32Plan(entry, new PortMap(Eth32Ports.Table, wiring, problems));
}
