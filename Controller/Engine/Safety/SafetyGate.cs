using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Safety;

/// <summary>The one way to the coil drivers. While it is shut nothing is driven, but what is wanted is kept.</summary>
public sealed class SafetyGate
{
    private readonly DriverSet _drivers;
    private readonly Journal _journal;
    private readonly List<CoilLimiter> _coils = [];
    private readonly List<RuleLimiter> _rules = [];
    private CoilWiring? _lastFired;
    private TimeSpan _lastFiredAt;

    internal SafetyGate(DriverSet drivers, Clock clock, Log log, Journal journal) =>
        (_drivers, Clock, Log, _journal) = (drivers, clock, log, journal);

    /// <summary>
    /// A coil began a pulse or a hold: at the host's word, or as far as the host can tell, by a rule on its board.
    /// </summary>
    public event Action<CoilWiring, TimeSpan>? Fired;

    public bool IsOpen { get; private set; }

    internal Clock Clock { get; }

    internal Log Log { get; }

    /// <summary>For a message about a fault: coil switching is what most often upsets a board.</summary>
    internal string LastFired =>
        _lastFired is null
            ? "No coil had fired yet."
            : $"The last coil to fire was \"{_lastFired.Name}\", {Math.Round((Clock.Now - _lastFiredAt).TotalMilliseconds).Ms().Text()} earlier.";

    /// <summary>Releases every hold and disables every rule.</summary>
    public void AllOff()
    {
        _coils.ForEach(coil => coil.Release());
        _rules.ForEach(rule => rule.Want(false));
    }

    internal Coil Add(CoilConfig config)
    {
        _coils.Add(new CoilLimiter(config.Wiring, DriverOf(config.Wiring), this));
        return new Coil(config, _coils[^1]);
    }

    internal BoardRule Add(RuleConfig config, int index, DeviceSet<Switch> switches, DeviceSet<Coil> coils)
    {
        var (wiring, trigger) = (config.Wiring, switches[config.Wiring.Switch.Index]);
        _rules.Add(
            new RuleLimiter(config, trigger, [.. wiring.Coils.Select(coil => _coils[coil.Index])], DriverOf(wiring), this)
        );
        return new BoardRule(index, config, trigger, coils[wiring.Coil.Index], _rules[^1]);
    }

    internal void SetOpen(bool open)
    {
        IsOpen = open;
        _coils.ForEach(coil => coil.FollowGate());
        _rules.ForEach(rule => rule.Apply());
    }

    internal void NoteFired(CoilWiring coil, TimeSpan length)
    {
        (_lastFired, _lastFiredAt) = (coil, Clock.Now);
        Fired?.Invoke(coil, length);
    }

    private ICoilDriver DriverOf(DeviceWiring device) => _journal.Watch(_drivers.For<ICoilDriver>(device));
}
