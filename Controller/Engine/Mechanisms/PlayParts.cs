using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Safety;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>What ball devices, mechanisms and the game are built from.</summary>
/// <param name="Clock">The clock of play, which stands still while a board is lost.</param>
internal sealed record PlayParts(
    Clock Clock,
    EventBus Events,
    Log Log,
    SafetyGate Gate,
    PulseSpacer Pulses,
    DeviceSet<Switch> Switches,
    DeviceSet<Coil> Coils
)
{
    /// <summary>Nothing may fire unless it is asked to.</summary>
    public bool IsBench { get; set; }

    public TimeSpan Now => Clock.Now;

    public Switch Switch(SwitchWiring wiring) => Switches[wiring.Index];

    public Coil Coil(CoilWiring wiring) => Coils[wiring.Index];

    /// <summary>
    /// Listens for the hits that a ball or a player made, during play. A switch that is not there is never hit.
    /// </summary>
    public void OnHit(SwitchWiring? wiring, Action hit)
    {
        if (wiring is not null)
        {
            Switch(wiring).Changed += changed =>
            {
                if (changed is { IsActive: true, IsIgnored: false } && Gate.IsOpen)
                {
                    hit();
                }
            };
        }
    }
}
