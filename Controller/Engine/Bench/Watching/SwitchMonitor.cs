using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Watching;

/// <summary>What one input has done since the counts were cleared.</summary>
/// <param name="named">Null for a spare input.</param>
internal sealed class InputRecord(string address, Switch? named)
{
    /// <summary>No finger and no ball comes back so soon.</summary>
    private static readonly TimeSpan BounceTime = 10.Ms();

    public string Address => address;

    public Switch? Named => named;

    public bool IsActive { get; private set; }

    public TimeSpan ChangedAt { get; private set; } = Time.LongAgo;

    /// <summary>For how long it had been as it was before its latest change. Null if that is not known.</summary>
    public TimeSpan? Lasted { get; private set; }

    public bool IsBounce => IsActive && Lasted < BounceTime;

    public int Hits { get; private set; }

    public int Bounces { get; private set; }

    public TimeSpan? Shortest { get; private set; }

    public void Note(bool active, TimeSpan now)
    {
        // An input that a driver watches for edges alone opens in the step in which it closed, which tells no length.
        Lasted = ChangedAt == Time.LongAgo || ChangedAt == now ? null : now - ChangedAt;
        (IsActive, ChangedAt) = (active, now);
        Hits += active ? 1 : 0;
        Bounces += IsBounce ? 1 : 0;
        Shortest = !active && (Shortest is null || Lasted < Shortest) ? Lasted : Shortest;
    }

    public void Clear() => (Hits, Bounces, Shortest) = (0, 0, null);
}

/// <summary>Counts and times every input, named or not, as its board reports it: before any debounce.</summary>
internal sealed class SwitchMonitor
{
    private readonly Machine _machine;
    private readonly PortMap _ports;
    private readonly InputRecord[] _named;
    private readonly Dictionary<string, InputRecord> _spare = [];

    public SwitchMonitor(Machine machine, PortMap ports)
    {
        (_machine, _ports) = (machine, ports);
        _named = [.. machine.Switches.Select(each => new InputRecord(ports.Normalise($"{each.Config.Wiring.At}"), each))];
        foreach (var each in machine.Switches)
        {
            each.ContactChanged += changed => Note(_named[changed.Index], changed.IsContactActive);
        }

        machine.SpareInputChanged += (address, closed) => Note(Spare(address), closed);
    }

    public event Action<InputRecord>? Changed;

    public InputRecord Of(BoardPort input) => input.Device is { } named ? _named[named.Index] : Spare(input.Address);

    public string? NameOf(InputRecord input) => input.Named?.Name ?? _ports.GivenName(PortKind.Input, input.Address);

    public void Clear()
    {
        foreach (var input in _named.Concat(_spare.Values))
        {
            input.Clear();
        }
    }

    public List<SwitchState> States()
    {
        var listed = _ports.Of(PortKind.Input).Where(port => port.Device is null).ToDictionary(Of, _ports.IsClosed);
        return
        [
            .. _named.Select(input => StateOf(input, input.Named!.IsContactActive)),
            .. listed
                .Keys.Union(_spare.Values)
                .Select(input => StateOf(input, listed.GetValueOrDefault(input, input.IsActive)))
                .Where(state =>
                    state.IsNamed || state.IsActive || state.Hits > 0 || _spare[state.Address].ChangedAt != Time.LongAgo
                ),
        ];
    }

    private SwitchState StateOf(InputRecord input, bool isActive) =>
        new(
            NameOf(input) ?? input.Address,
            input.Address,
            NameOf(input) is not null,
            isActive,
            input.Hits,
            input.Shortest,
            input.Bounces
        );

    private InputRecord Spare(string address) =>
        _spare.TryGetValue(address, out var known) ? known : _spare[address] = new InputRecord(address, null);

    private void Note(InputRecord input, bool active)
    {
        input.Note(active, _machine.Clock.Now);
        Changed?.Invoke(input);
    }
}
