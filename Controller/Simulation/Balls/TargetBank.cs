using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>Drop targets stay down on their switches until a coil raises them, which shakes every switch of the bank.</summary>
internal static class TargetBank
{
    private static readonly TimeSpan StrokeTime = 20.Ms();

    public static void Connect(DropBankConfig bank, Physics physics)
    {
        foreach (var target in bank.Switches)
        {
            physics.OnKick(bank.KnockdownCoil, () => physics.After(StrokeTime, () => physics.Press(target, true)));
            foreach (var coil in bank.Coils)
            {
                physics.OnKick(coil, () => physics.After(StrokeTime, () =>
                    {
                        physics.Press(target, physics.IsPressed(target) && physics.Fails(0.05));
                        physics.Rattle(target, 1, 25.Ms());
                    }));
            }
        }
    }
}
