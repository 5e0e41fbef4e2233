using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Plan;

namespace Backbox.Platforms.Opp.Driver;

/// <summary>Runs all of a machine's OPP ports, and passes the engine's wishes to the chain that each device is on.</summary>
internal sealed class OppDriver : IDriver, ICoilDriver, ILightDriver, IServoDriver, IPortDriver
{
    /// <summary>The guardian of a Backbox that has just died holds its ports for a moment.</summary>
    private static readonly TimeSpan PatienceWithHolder = 1.Seconds();

    private readonly IDriverEvents _events;
    private readonly Chain[] _chains;
    private readonly (Chain Chain, Port Port)[] _named;
    private readonly PortSearch _search;
    private readonly Dictionary<int, Chain> _coils;
    private readonly Dictionary<int, Chain> _rules;
    private readonly Dictionary<int, Chain> _lights;
    private readonly Dictionary<int, Chain> _servos;
    private readonly Action<Port, Chain> _giveTo;
    private readonly Action<Chain, LinkFault> _reportMissing;
    private TimeSpan _now;
    private TimeSpan _takenSince = Time.Never;
    private bool _isStopping;

    public OppDriver(IReadOnlyList<ChainPlan> plans, DriverContext context)
    {
        _events = context.Events;
        _chains = [.. plans.Select(plan => new Chain(plan, context.Events))];
        _named =
        [
            .. _chains
                .Where(chain => chain.Settings.Port is not null)
                .Select(chain => (chain, new Port(chain.Settings.Port!, chain.Settings.Family, context.Connector))),
        ];
        _search = new PortSearch(
            [.. _chains.Where(chain => chain.Settings.Port is null)],
            [.. _named.Select(each => each.Port.Path)],
            context
        );
        _coils = Index(wiring => wiring.Coils.Select(each => each.Device));
        _rules = Index(wiring => wiring.Rules);
        _lights = Index(wiring => wiring.Lights.Select(each => each.Device));
        _servos = Index(wiring => wiring.Servos.Select(each => each.Device));
        (_giveTo, _reportMissing) = (GiveTo, ReportMissing);
        Boards = [.. _chains.Select(chain => chain.Board)];
    }

    public IReadOnlyList<Board> Boards { get; }

    public bool IsStopped =>
        _isStopping && _search.IsFinished && Array.TrueForAll(_named, each => each.Port.State == PortState.Finished);

    public void Receive(TimeSpan now)
    {
        _now = now;
        foreach (var (chain, port) in _named)
        {
            port.Receive(now);
            if (port.State == PortState.Identified)
            {
                GiveTo(port, chain);
            }
            else if (port.Fault is { } fault)
            {
                ReportMissing(chain, fault);
            }
        }

        for (var i = 0; i < _search.Ports.Count; i++)
        {
            _search.Ports[i].Receive(now);
        }

        _search.Step(now, _giveTo, _reportMissing);
    }

    public TimeSpan Transmit(TimeSpan now)
    {
        var next = _search.NextDue;
        foreach (var (_, port) in _named)
        {
            next = Time.Min(next, port.Transmit(now));
        }

        foreach (var port in _search.Ports)
        {
            next = Time.Min(next, port.Transmit(now));
        }

        return next;
    }

    public void Stop()
    {
        _isStopping = true;
        _search.Stop();
        foreach (var port in _named.Select(each => each.Port).Concat(_search.Ports))
        {
            port.Stop(_now);
        }
    }

    public string? Pulse(int coil, TimeSpan length) =>
        _coils[coil].Session is { } session ? session.Coils.Pulse(coil, length, _now) : "its board is not ready";

    public void SetHeld(int coil, bool held) => _coils[coil].Session?.Coils.SetHeld(coil, held);

    public void SetArmed(int rule, bool armed) => _rules[rule].Session?.Coils.SetArmed(rule, armed);

    public void DropPulses() => Array.ForEach(_chains, chain => chain.Session?.Coils.DropPulses());

    public void SetLight(int light, Colour colour) => _lights[light].SetLight(light, colour, _now);

    public bool TryFade(int light, Colour colour, TimeSpan length) => _lights[light].TryFade(light, colour, length, _now);

    public void SetServo(int servo, TimeSpan width) => _servos[servo].SetServo(servo, width, _now);

    public IEnumerable<BoardPort> ListPorts() => _chains.SelectMany(chain => chain.ListPorts());

    public bool IsClosed(BoardPort input) =>
        ChainOf(input.Platform) is { Session: { } session } chain
        && session.IsClosed(input.Card, input.Number) != chain.Settings.IsReadInverted(input.Number, session.Cards[input.Card]);

    public string? Adopt(IReadOnlyList<DeviceWiring> devices)
    {
        var chain = ChainOf(devices[0].At.Platform);
        var refusal = chain.Adopt(devices, _now);
        foreach (var device in devices.Where(_ => refusal is null))
        {
            (
                device switch
                {
                    CoilWiring => _coils,
                    LightWiring => _lights,
                    _ => _servos,
                }
            )[device.Index] = chain;
        }

        return refusal;
    }

    public void Dispose()
    {
        _search.Dispose();
        Array.ForEach(_named, each => each.Port.Dispose());
    }

    private Chain ChainOf(string platform) => _chains.First(chain => chain.Settings.Name == platform);

    private Dictionary<int, Chain> Index(Func<ChainWiring, IEnumerable<DeviceWiring>> devices) =>
        _chains.SelectMany(chain => devices(chain.Plan.Wiring).Select(device => (device.Index, chain))).ToDictionary();

    /// <summary>Cards that differ from machine.yaml are still turned off, but never driven.</summary>
    private void GiveTo(Port port, Chain chain)
    {
        var refusal = _isStopping ? null : chain.FindRefusal(port.Cards!);
        if (refusal is not null)
        {
            chain.ReportWaiting(
                $"what answers on {port.Path} is not what machine.yaml describes, so nothing will fire: {refusal}. "
                    + "Check the cables, or correct machine.yaml",
                Severity.Error
            );
        }

        port.Assign(chain, run: refusal is null, _now);
    }

    private void ReportMissing(Chain chain, LinkFault fault)
    {
        if (fault.Kind != LinkFaultKind.Taken || chain.WasEverReady)
        {
            chain.ReportWaiting(fault.Message);
            return;
        }

        (_takenSince, chain.Board.Status) = (Time.Min(_takenSince, _now), fault.Message);
        if (_isStopping || _now - _takenSince >= PatienceWithHolder)
        {
            _events.GiveUp($"{chain.Settings.Subject}: {fault.Message}", fault.HolderId);
        }
    }
}
