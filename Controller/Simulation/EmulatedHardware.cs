using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Controller.Simulation;

/// <summary>Emulated boards for all of a machine's platforms, with every switch at rest.</summary>
public sealed class EmulatedHardware
{
    private readonly MachineConfig _config;
    private readonly IEmulation[] _emulations;
    private readonly ISwitchPin[] _switches;

    public EmulatedHardware(MachineConfig config)
    {
        _config = config;
        _emulations = [.. config.Platforms.Select(platform => platform.Plan.CreateEmulation())];
        Ports = [.. _emulations.SelectMany(emulation => emulation.Ports)];
        _switches = [.. config.Switches.Select(each => Pin<ISwitchPin>(each.Wiring.Index))];
        for (var index = 0; index < _switches.Length; index++)
        {
            SetActive(index, false);
        }
    }

    public IReadOnlyList<EmulatedPort> Ports { get; }

    /// <summary>What the drivers have done that would harm a real board.</summary>
    public IEnumerable<string> Abuses => Ports.SelectMany(port => port.Device.Abuses);

    /// <summary>The pins of a device, by its index: an <see cref="ICoilPin"/> for a coil, and so on.</summary>
    public T Pin<T>(int index)
        where T : class => _emulations.Select(emulation => emulation.Pin<T>(index)).First(pin => pin is not null)!;

    public void SetClosed(BoardPort input, bool closed) =>
        _emulations.Select(emulation => emulation.InputPin(input)).First(pin => pin is not null)!.IsClosed = closed;

    public bool IsActive(int switchIndex) =>
        _switches[switchIndex].IsClosed != _config.Switches[switchIndex].Wiring.NormallyClosed;

    internal TimeSpan DebounceOf(int switchIndex) => _config.Switches[switchIndex].Debounce + _switches[switchIndex].Lag;

    /// <summary>Works a switch as a ball or a finger would, so an opto's contact opens.</summary>
    public void SetActive(int switchIndex, bool active) =>
        _switches[switchIndex].IsClosed = active != _config.Switches[switchIndex].Wiring.NormallyClosed;
}
