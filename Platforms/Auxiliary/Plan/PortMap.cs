using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Platforms.Auxiliary.Plan;

public sealed record Placed(DeviceWiring Device, Port Port)
{
    /// <summary>It is given levels between off and on.</summary>
    public bool IsDimmed => Port.CanDim && Device is LightWiring or OutputWiring { IsPwm: true };
}

/// <summary>Puts each of a box's devices on its port, and says why where that cannot be done.</summary>
public sealed class PortMap
{
    internal const int MostPorts = 64;

    private const string NoTimer =
        "it has no timed output and no watchdog, so a lost link would leave the coil on until it burns";

    private readonly Problems _problems;
    private readonly PortClaims<string> _claims;
    private readonly HashSet<Place> _refused = [];
    private readonly List<Placed> _placed = [];

    public PortMap(PortTable table, MachineWiring wiring, Problems problems)
    {
        (Table, _problems, _claims) = (table, problems, new PortClaims<string>(problems));
        foreach (var device in wiring.Devices)
        {
            if (Place(device) is { } fault && _refused.Add(PlaceOf(device)))
            {
                problems.Error(PlaceOf(device), $"{device.Subject}: {fault}");
            }
        }

        (Switches, Analogs) = (Of<SwitchWiring>(), Of<AnalogWiring>());
        (Counters, Selectors) = (Of<CounterWiring>(), Of<SelectorWiring>());
        Outputs = [.. Of<OutputWiring>(), .. Of<LightWiring>()];
    }

    public PortTable Table { get; }

    public IReadOnlyList<Placed> Switches { get; }

    /// <summary>Outputs and lights.</summary>
    public IReadOnlyList<Placed> Outputs { get; }

    public IReadOnlyList<Placed> Analogs { get; }

    public IReadOnlyList<Placed> Counters { get; }

    public IReadOnlyList<Placed> Selectors { get; }

    /// <summary>As when only the platforms of a broken machine.yaml were read. The all-off must then cover every port.</summary>
    public bool IsEmpty => _placed.Count == 0;

    /// <summary>A bit for each of these devices' ports.</summary>
    public static ulong MaskOf(IEnumerable<Placed> devices) =>
        devices.Aggregate(0UL, (mask, each) => mask.With(each.Port.Number));

    /// <summary>For a terminal that a device takes up besides its own port's.</summary>
    public void Claim(string terminal, DeviceWiring device) => _claims.Claim(terminal, device, terminal);

    public void Refuse(DeviceWiring device, string fault) => _problems.Error(device.At.Place, $"{device.Subject}: {fault}");

    private static Place PlaceOf(DeviceWiring device) => (device as RuleWiring)?.Place ?? device.At.Place;

    private Placed[] Of<T>() => [.. _placed.Where(each => each.Device is T)];

    /// <summary>Returns null, or what is wrong.</summary>
    private string? Place(DeviceWiring device) =>
        device switch
        {
            CoilWiring => $"a coil cannot be on {Table.Model}: {NoTimer}. Move it to an OPP card"
                + (Table.Outputs is null ? "" : "; a load that can stay on for ever may go under outputs"),
            RuleWiring => $"its coil is on {Table.Model}, which cannot fire a coil from a switch by itself, and {NoTimer}. "
                + "Move the switch and the coil to one OPP card",
            LightWiring { LightKind: not LightKind.Lamp } when Table.Outputs is not null =>
                $"{Table.Model} drives no pixels and no lamp matrix; for a single lamp, write \"type: lamp\"",
            LightWiring light => Place(device, Table.Outputs, "lights", light.Offset),
            OutputWiring => Place(device, Table.Outputs, "outputs"),
            SwitchWiring => Place(device, Table.Switches, "switches"),
            AnalogWiring => Place(device, Table.Analogs, "analogs"),
            CounterWiring => Place(device, Table.Counters, "counters"),
            SelectorWiring => Place(device, Table.Selectors, "selectors"),
            _ => Place(device, null, $"{device.Kind}s"),
        };

    private string? Place(DeviceWiring device, PortList? list, string section, int offset = 0)
    {
        if (list is null)
        {
            return $"{Table.Model} takes no {section}; move it to another platform";
        }

        if (list.Find(device.At.Port) is not { } first)
        {
            return $"there is no \"{Spelling.Shorten(device.At.Port)}\" for {section} on {Table.Model}; it has {list.Summary}";
        }

        if (list.Ports.FirstOrDefault(port => port.Number == first.Number + offset) is not { } port)
        {
            return $"the row runs past the last output in line; {Table.Model} has {list.Summary}";
        }

        if (device is OutputWiring { IsPwm: true } && !port.CanDim)
        {
            var dimmers = string.Join(" or ", list.Ports.Where(each => each.CanDim).Select(each => each.Name));
            return dimmers == ""
                ? $"{Table.Model} has no PWM; remove \"pwm: true\""
                : $"{port.Name} has no PWM; move it to {dimmers}";
        }

        if (_claims.Claim(port.Terminal, device, port.Terminal))
        {
            _placed.Add(new Placed(device, port));
        }

        return null;
    }
}
