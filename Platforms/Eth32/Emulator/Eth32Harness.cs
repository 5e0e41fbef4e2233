using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Emulator;

/// <summary>Wires an emulated board as machine.yaml says that the real one is.</summary>
internal sealed class Eth32Harness : IBoxPins
{
    private readonly EmulatedEth32 _board;
    private readonly Eth32Plan _plan;

    public Eth32Harness(EmulatedEth32 board, Eth32Plan plan)
    {
        (_board, _plan) = (board, plan);
        board.Adc.ExternalVolts = plan.Reference == Reference.External ? 4.096 : 0;
        foreach (var pin in (plan.SwitchPins | (plan.Counters << Wire.FirstCounterPin)).Bits())
        {
            SetContact(pin, false);
        }
    }

    public void SetContact(int port, bool closed)
    {
        if (port >= Eth32Ports.FirstAnalogSwitch)
        {
            SetAnalog(port - Eth32Ports.FirstAnalogSwitch, closed ? 1 : 0);
        }
        else
        {
            // Where the board's pull-up is not used, a resistor of the builder's holds the open contact.
            _board.Pins.Hold(port, !closed && _plan.PullUps.Has(port) ? null : closed == _plan.Inverted.Has(port));
        }
    }

    public double LevelOf(int port) =>
        _board.Pins.DriveOf(port) is not { } high ? 0
        : _plan.Inverted.Has(port) ? 1 - high
        : high;

    public void SetAnalog(int port, double level) =>
        _board.Adc.Volts[_plan.PinOf(port) % 8] = level * _board.Adc.VoltsOf(_plan.Reference);

    public void Pulse(int port, int times)
    {
        for (var edge = 0L; edge < 2L * times; edge++)
        {
            SetContact(Wire.FirstCounterPin + port, edge % 2 == 0);
        }
    }
}
