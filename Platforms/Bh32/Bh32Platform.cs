using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Bh32;

/// <summary>The TDT BH32: four banks of eight pins, over UDP or RS-232.</summary>
public sealed class Bh32Platform : AuxiliaryPlatform
{
    public override string Type => "bh32";

    public override IReadOnlyList<Key> Keys => Bh32Plan.Keys;

    protected override BoxPlan PlanBox(Entry entry, MachineWiring wiring, Problems problems) =>
        Bh32Plan.Read(entry, wiring, problems);
}
