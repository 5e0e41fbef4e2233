using Backbox.Controller.Hardware.Drivers;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>
/// Takes readings by port, as often as a session likes, and tells the engine of each change once it has settled.
/// </summary>
public sealed class SeenInputs
{
    internal const int AnalogFullScale = 1023;

    private readonly IDriverEvents _events;
    private readonly TimeSpan _debounce;
    private readonly int?[] _switches;
    private readonly int?[] _analogs;
    private readonly int?[] _counters;
    private readonly int?[] _selectors;
    private readonly string?[] _spares = new string?[PortMap.MostPorts];
    private readonly TimeSpan[] _settlesAt = new TimeSpan[PortMap.MostPorts];
    private readonly int?[] _readings = new int?[PortMap.MostPorts];
    private ulong _known;
    private ulong _contacts;
    private ulong _told;

    internal SeenInputs(BoxPlan plan, IDriverEvents events)
    {
        var ports = plan.Ports;
        (_events, _debounce) = (events, plan.Debounce);
        (_switches, _analogs) = (Indexes(ports.Switches), Indexes(ports.Analogs));
        (_counters, _selectors) = (Indexes(ports.Counters), Indexes(ports.Selectors));
        foreach (var port in ports.Table.Switches?.Ports.Where(port => port.IsWatched) ?? [])
        {
            _spares[port.Number] = $"{plan.Name}-{port.Name}";
        }
    }

    /// <summary>No later than when a contact will have settled.</summary>
    internal TimeSpan NextDue { get; private set; } = Time.Never;

    /// <summary>The rules hear nothing more once the machine is stopping.</summary>
    internal bool IsMuted { get; set; }

    public bool IsClosed(int port) => _contacts.Has(port);

    /// <summary>
    /// Takes the contacts that <paramref name="ports"/> has a bit for. Returns whether any differs from before.
    /// </summary>
    public bool SetContacts(ulong ports, ulong closed, TimeSpan now)
    {
        var (first, changed) = (ports & ~_known, ports & _known & (closed ^ _contacts));
        (_known, _contacts) = (_known | ports, (_contacts & ~ports) | (closed & ports));
        for (var port = 0; port < PortMap.MostPorts && (first | changed) != 0; port++)
        {
            if (first.Has(port) || (changed.Has(port) && _debounce == TimeSpan.Zero))
            {
                Tell(port, isChange: changed.Has(port));
            }
            else if (changed.Has(port))
            {
                _settlesAt[port] = now + _debounce;
                NextDue = Time.Min(NextDue, _settlesAt[port]);
            }
        }

        return changed != 0;
    }

    public void SetAnalog(int port, int reading)
    {
        if (_analogs[port] is { } index && reading != _readings[port] && !IsMuted)
        {
            _readings[port] = reading;
            _events.AnalogRead(index, (double)reading / AnalogFullScale);
        }
    }

    public void Count(int port, int pulses)
    {
        if (_counters[port] is { } index && pulses > 0 && !IsMuted)
        {
            _events.CounterAdvanced(index, pulses);
        }
    }

    public void TellSelection(int port, int input, bool byHand)
    {
        if (_selectors[port] is { } index && !IsMuted)
        {
            _events.SelectorRead(index, input, byHand);
        }
    }

    internal void Settle(TimeSpan now)
    {
        NextDue = Time.Never;
        for (var port = 0; port < PortMap.MostPorts; port++)
        {
            var isUnsettled = ((_contacts ^ _told) & _known).Has(port);
            if (isUnsettled && now >= _settlesAt[port])
            {
                Tell(port, isChange: true);
            }
            else if (isUnsettled)
            {
                NextDue = Time.Min(NextDue, _settlesAt[port]);
            }
        }
    }

    /// <summary>The next reading of each contact is told at once, so that all are known before the box is ready again.</summary>
    internal void Forget() => (_known, NextDue) = (0, Time.Never);

    private static int?[] Indexes(IEnumerable<Placed> devices)
    {
        var indexes = new int?[PortMap.MostPorts];
        foreach (var (device, port) in devices)
        {
            indexes[port.Number] = device.Index;
        }

        return indexes;
    }

    private void Tell(int port, bool isChange)
    {
        var closed = _contacts.Has(port);
        _told = _told.With(port, closed);
        if (IsMuted)
        {
            return;
        }

        if (_switches[port] is { } index)
        {
            _events.SwitchRead(index, closed);
        }
        else if (isChange && _spares[port] is { } address)
        {
            _events.SpareInputChanged(address, closed);
        }
    }
}
