using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>
/// A diverter. It stands open while its coil is driven and for a moment after, or latches until a second coil fires.
/// </summary>
internal sealed class Flap
{
    private static readonly TimeSpan SpringTime = 300.Ms();

    private readonly Physics _physics;
    private readonly ICoilPin _pin;
    private bool _isLatched;

    public Flap(DiverterConfig config, Physics physics)
    {
        (Config, _physics, _pin) = (config, physics, physics.Pin(config.Coil));
        physics.OnKick(config.Coil, () => _isLatched = true);
        physics.OnKick(config.CloseCoil, () => _isLatched = false);
    }

    public DiverterConfig Config { get; }

    public bool IsOpen => Config.CloseCoil is null ? _physics.Now - _pin.LastHigh < SpringTime : _isLatched;
}
