using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Safety;

namespace Backbox.Controller.Engine.Devices;

/// <summary>A flipper, or an autofire such as a slingshot. The board runs it; the host only arms and disarms it.</summary>
public sealed class BoardRule : Device
{
    private readonly RuleLimiter _limiter;

    internal BoardRule(int index, RuleConfig config, Switch trigger, Coil coil, RuleLimiter limiter)
        : base(config.Wiring.Kind, index, config.Wiring.Name, config.Label) =>
        (Switch, Coil, _limiter) = (trigger, coil, limiter);

    public Switch Switch { get; }

    public Coil Coil { get; }

    /// <summary>What was asked for. It takes effect as soon as it safely can, and again after a fault.</summary>
    public bool IsEnabled
    {
        get => _limiter.IsWanted;
        set => _limiter.Want(value);
    }

    /// <summary>Enabled, with the boards ready, and not lifted for misbehaving.</summary>
    public bool IsArmed => _limiter.IsArmed;
}
