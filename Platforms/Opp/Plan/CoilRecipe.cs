using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>One coil's limits in one firmware's terms. Whatever does not fit exactly is rounded to less heat.</summary>
internal sealed class CoilRecipe(CoilWiring coil, RuleWiring? rule, Firmware firmware)
{
    public const int FullPower = 32;

    private const SolenoidMode FlipperMode = SolenoidMode.AutoClear | SolenoidMode.CanCancel;

    /// <summary>Keeps 0.3 × 10 from coming out as 2.99.</summary>
    private const double Rounding = 1e-9;

    public Firmware Firmware => firmware;

    public int PulseMs { get; } = (int)coil.Pulse.TotalMilliseconds;

    public TimeSpan MaxPulse => coil.MaxPulse;

    /// <summary>In thirty-seconds, as are all powers that <see cref="Command.SetKickPower"/> sets.</summary>
    public int PulsePower { get; } = (int)((coil.PulsePower * FullPower) + Rounding);

    public int LeasePower { get; } = (int)((coil.HoldPower * FullPower) + Rounding);

    /// <summary>A lease is a config and a kick. On H3 firmware a cable could cut between the two and lock the coil on.</summary>
    public bool IsLeased { get; } = coil.Lease && firmware.From(1, 0, 0, 4) && (coil.HoldPower >= 1 || firmware.HasKickPower);

    /// <summary>The card's own hold, in sixteenths; 0 if even one would be too strong.</summary>
    public int HoldNibble { get; } =
        Math.Clamp((int)((16 * (coil.HoldPower - (firmware.HoldRunsOver ? 0.05 : 0))) + Rounding), 0, SolenoidConfig.MaxNibble);

    public bool IsFlipper => rule is FlipperWiring;

    /// <summary>Whether a flipper's button holds this coil, where a dual-wound flipper's main coil only pulses.</summary>
    public bool HoldsFlipper { get; } = rule is FlipperWiring flipper && (flipper.HoldCoil ?? flipper.Coil) == coil;

    public int RestFactor => rule is AutofireWiring autofire ? (int)Math.Ceiling(autofire.Rest.TotalMilliseconds / PulseMs) : 0;

    /// <summary>It lasts for as long as the kick bit is set, whether or not the host is still there.</summary>
    public SolenoidConfig OwnHold =>
        coil.HoldPower >= 1 && firmware.HasMapping
            ? SolenoidConfig.Of(SolenoidMode.OnOff, PulseMs)
            : SolenoidConfig.Of(SolenoidMode.None, PulseMs, HoldNibble);

    /// <summary>
    /// What the coil is set to whenever the host is not acting on it. It always has auto-clear, so a stray kick is one pulse
    /// at most; with a flipper's can-cancel it is a single loop pass.
    /// </summary>
    public SolenoidConfig Resting =>
        rule switch
        {
            FlipperWiring when HoldsFlipper => OwnHold with { Mode = OwnHold.Mode | FlipperMode },
            FlipperWiring => SolenoidConfig.Of(FlipperMode, PulseMs),
            AutofireWiring => SolenoidConfig.Of(
                SolenoidMode.AutoClear | (DelaySteps > 0 ? SolenoidMode.DelayKick : 0),
                PulseMs,
                DelaySteps,
                RestFactor
            ),
            _ => SolenoidConfig.Pulse(PulseMs),
        };

    /// <summary>How long its rule can go on driving it once it has been unmapped.</summary>
    public TimeSpan RuleRunOn => rule is null ? TimeSpan.Zero : (PulseMs + (DelaySteps * SolenoidConfig.DelayStepMs)).Ms();

    private int DelaySteps =>
        rule is AutofireWiring autofire ? (int)((autofire.Delay.TotalMilliseconds + 1) / SolenoidConfig.DelayStepMs) : 0;
}
