using Backbox.Controller.Engine.Config;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Tests.Opp.Model;

/// <summary>A machine with one of every kind of coil that a firmware can run.</summary>
internal sealed class Generation
{
    public static readonly IReadOnlyList<string> Versions =
    [
        "0.1.1.0",
        "0.2.0.0",
        "0.2.0.7",
        "0.3.0.1",
        "1.0.0.0",
        "1.0.0.4",
        "2.0.0.5",
        "2.1.0.0",
        "2.2.0.0",
        "2.2.0.3",
        "2.3.0.0",
        "2.3.0.5",
        "2.4.0.0",
    ];

    public Generation(string version)
    {
        Assert.True(Firmware.TryParse(version, out var firmware));
        Firmware = firmware;
        var isUsb = firmware.Family == Family.Stm32;
        var cards = isUsb
            ? "[pixels, solenoid, solenoid, input]"
            : "[lamp, solenoid, solenoid, input], [input, input, input, input]";
        using var folder = new MachineFolder(
            $$"""
            platforms: { 0: { type: opp, port: ttyA, firmware: {{version}}, cards: [{{cards}}] } }
            switches: { left: { at: 0-8 }, right: { at: 0-24 }, sling: { at: 0-25 }, target: { at: 0-26 } }
            lights: { strip: { at: 0-0, type: {{(isUsb ? "grb, count: 40" : "lamp, count: 8")}} } }
            coils:
              left:       { at: 0-4, pulse: 30ms, hold_power: 25%, max_hold: 700ms }
              right:      { at: 0-5, pulse: 25ms }
              right_hold: { at: 0-6, hold_power: 100%, max_hold: 700ms }
              sling:      { at: 0-7, pulse: 15ms, max_pulse: 20ms }
              kicker:     { at: 0-8, pulse: 20ms, pulse_power: {{(firmware.HasKickPower ? 50 : 100)}}% }
              magnet:     { at: 0-9, pulse: 20ms, hold_power: 25%, max_hold: 500ms }
              gate:       { at: 0-10, hold_power: 100%, max_hold: 500ms }
              post:       { at: 0-11, hold_power: 50%, max_hold: 500ms, lease: false }
            {{(
                firmware.CanCancel ? "" : "#"
            )}}flippers: { left: { button: left, coil: left }, right: { button: right, coil: right, hold_coil: right_hold } }
            {{(firmware.UnmappingReleases ? "" : "#")}}autofires: { sling: { switch: sling, coil: sling, delay: 4ms } }
            """
        );
        Config = folder.Load();
    }

    public Firmware Firmware { get; }

    public MachineConfig Config { get; }

    /// <summary>As docs/safety.md promises.</summary>
    public bool IsLeased(Controller.Hardware.Wiring.CoilWiring coil) =>
        coil.Lease && (Firmware.From(2, 3, 0, 0) || (Firmware.From(1, 0, 0, 4) && coil.HoldPower == 1));
}
