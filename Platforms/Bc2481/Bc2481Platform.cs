using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Bc2481;

/// <summary>Kramer BC-2481 switchers: up to 16 on one RS-232 line, each connecting one of its eight inputs.</summary>
public sealed class Bc2481Platform : AuxiliaryPlatform
{
    public override string Type => "bc2481";

    public override IReadOnlyList<Key> Keys => Bc2481Plan.Keys;

    protected override BoxPlan PlanBox(Entry entry, MachineWiring wiring, Problems problems) =>
        new Bc2481Plan(entry, new PortMap(Bc2481Plan.Table, wiring, problems));
}
