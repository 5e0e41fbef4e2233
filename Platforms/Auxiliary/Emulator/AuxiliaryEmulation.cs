using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Auxiliary.Emulator;

/// <summary>The outside of an emulated box, by port. A box has only the members that its ports call for.</summary>
public interface IBoxPins
{
    void SetContact(int port, bool closed) => throw new NotSupportedException();

    /// <summary>The share of the time for which the load on an output is on.</summary>
    double LevelOf(int port) => throw new NotSupportedException();

    void SetAnalog(int port, double level) => throw new NotSupportedException();

    void Pulse(int port, int times) => throw new NotSupportedException();

    ISelectorPin Selector(int port) => throw new NotSupportedException();
}

internal sealed class AuxiliaryEmulation : IEmulation
{
    private readonly List<(int Index, object Pin)> _pins = [];

    public AuxiliaryEmulation(IReadOnlyList<BoxPlan> plans) => Ports = [.. plans.Select(Emulate)];

    public IReadOnlyList<EmulatedPort> Ports { get; }

    public T? Pin<T>(int index)
        where T : class => _pins.Find(each => each.Index == index && each.Pin is T).Pin as T;

    private EmulatedPort Emulate(BoxPlan plan)
    {
        var (device, pins) = plan.Emulate();
        Add(plan.Ports.Switches, (_, port) => new SwitchPin(pins, port, plan.InputDelay + plan.Debounce));
        Add(plan.Ports.Outputs, (output, port) => output is LightWiring ? new LightPin(pins, port) : new OutputPin(pins, port));
        Add(plan.Ports.Analogs, (_, port) => new AnalogPin(pins, port));
        Add(plan.Ports.Counters, (_, port) => new CounterPin(pins, port));
        Add(plan.Ports.Selectors, (_, port) => pins.Selector(port));
        return new EmulatedPort([plan.Name], plan.Endpoints[0], device);
    }

    private void Add(IEnumerable<Placed> devices, Func<DeviceWiring, int, object> wire) =>
        _pins.AddRange(devices.Select(each => (each.Device.Index, wire(each.Device, each.Port.Number))));

    private sealed class SwitchPin(IBoxPins pins, int port, TimeSpan lag) : ISwitchPin
    {
        public TimeSpan Lag => lag;

        public bool IsClosed
        {
            get;
            set => pins.SetContact(port, field = value);
        }
    }

    private sealed class OutputPin(IBoxPins pins, int port) : IOutputPin
    {
        public double Level => pins.LevelOf(port);
    }

    private sealed class LightPin(IBoxPins pins, int port) : ILightPin
    {
        public Colour Colour => Colour.Off.Towards(Colour.White, pins.LevelOf(port));
    }

    private sealed class AnalogPin(IBoxPins pins, int port) : IAnalogPin
    {
        public double Level
        {
            get;
            set => pins.SetAnalog(port, field = Math.Clamp(value, 0, 1));
        }
    }

    private sealed class CounterPin(IBoxPins pins, int port) : ICounterPin
    {
        public void Pulse(int times) => pins.Pulse(port, times);
    }
}
