using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Parts;

/// <summary>What the boards say that they have, and what a typed address stands for.</summary>
internal sealed class PortMap(Machine machine)
{
    /// <summary>Devices that the bench makes up stand in no file.</summary>
    private static readonly Place Nowhere = new("the bench", 0, 0);

    private readonly Dictionary<(PortKind Kind, string Address), string> _givenNames = [];
    private readonly bool[] _wasReady = new bool[machine.Boards.Count];
    private ILookup<PortKind, BoardPort> _ports = Array.Empty<BoardPort>().ToLookup(port => port.Kind);
    private int _faults;

    public static Address AddressOf(BoardPort port) => new(port.Platform, $"{port.Card}-{port.Number}", Nowhere);

    /// <summary>Addresses as in <c>0-0-1 to 0-0-3, 0-0-8</c>.</summary>
    public static string Ranges(IEnumerable<BoardPort> ports)
    {
        var runs = new List<(BoardPort First, BoardPort Last)>();
        foreach (var port in ports)
        {
            if (
                runs is [.., var (first, last)]
                && (last.Platform, last.Card, last.Number + 1) == (port.Platform, port.Card, port.Number)
            )
            {
                runs[^1] = (first, port);
            }
            else
            {
                runs.Add((port, port));
            }
        }

        return string.Join(
            ", ",
            runs.Select(run => run.First == run.Last ? run.First.Address : $"{run.First.Address} to {run.Last.Address}")
        );
    }

    /// <summary>The ports of the boards that are ready.</summary>
    public IEnumerable<BoardPort> Of(PortKind kind)
    {
        var faults = machine.Boards.Sum(board => board.Losses + board.Restarts);
        if (faults != _faults || !machine.Boards.Select(board => board.IsReady).SequenceEqual(_wasReady))
        {
            _ports = machine.Drivers.All<IPortDriver>().SelectMany(driver => driver.ListPorts()).ToLookup(port => port.Kind);
            _faults = faults;
            machine.Boards.Select(board => board.IsReady).ToArray().CopyTo(_wasReady, 0);
        }

        return _ports[kind];
    }

    /// <summary>Those that have no name, not even one given since the machine started.</summary>
    public List<BoardPort> Spare(PortKind kind) => [.. Of(kind).Where(port => NameOf(port) is null)];

    public string? NameOf(BoardPort port) => port.Device?.Name ?? GivenName(port.Kind, port.Address);

    public string? GivenName(PortKind kind, string address) => _givenNames.GetValueOrDefault((kind, address));

    /// <summary>A name that was saved just now works at once, though the machine has yet to load it.</summary>
    public void GiveName(BoardPort port, string name) => _givenNames[(port.Kind, port.Address)] = name;

    /// <summary>By address, or by a name from <see cref="GiveName"/>.</summary>
    public BoardPort? Find(string word, PortKind kind) =>
        Of(kind).FirstOrDefault(port => GivenName(kind, port.Address) == word) ?? At(Normalise(word), kind);

    public BoardPort? At(string address, PortKind kind) => Of(kind).FirstOrDefault(port => port.Address == address);

    /// <summary>By name, or by the address that machine.yaml gives it.</summary>
    public T? Find<T>(string word, DeviceSet<T> devices, Func<T, DeviceWiring> wiring)
        where T : Device =>
        devices.Find(word)
        ?? devices.FirstOrDefault(device =>
            Normalise(wiring(device).At.ToString()).Equals(Normalise(word), StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>The whole address, with plain dashes and no leading zeros.</summary>
    public string Normalise(string word)
    {
        var parts = word.Split('-', '–', '—');
        var withPorts = machine.Boards.Where(board => machine.Drivers.Of<IPortDriver>(board.Name) is not null).ToList();
        var isForOther = machine.Boards.Except(withPorts).Any(board => board.Name == parts[0]);
        var whole =
            withPorts is [var only] && !isForOther && parts is [var card, _] && int.TryParse(card, out _)
                ? [only.Name, .. parts]
                : parts;
        return string.Join(
            '-',
            whole.Select((part, index) => index > 0 && int.TryParse(part, out var number) ? $"{number}" : part)
        );
    }

    /// <summary>Whether a word begins like an address.</summary>
    public bool IsAddress(string word) =>
        Normalise(word).Split('-') is [var platform, _, ..]
        && (int.TryParse(platform, out _) || machine.Boards.Any(board => board.Name == platform));

    /// <param name="asName">What to say if the word is no address at all.</param>
    public RefusalException Unknown(string word, PortKind kind, string asName)
    {
        if (!IsAddress(word))
        {
            return new RefusalException(asName);
        }

        var (address, noun) = (Spelling.Shorten(Normalise(word)), Values.Word(kind));
        var other = Enum.GetValues<PortKind>()
            .Where(each => each <= PortKind.Lamp && At(address, each) is not null)
            .Select(Values.Word)
            .FirstOrDefault();
        var there = Of(kind).Any() ? $"the {noun}s are {Ranges(Of(kind))}" : $"the boards have no {noun} at all";
        return new RefusalException(
            WhyNotReady(address.Split('-')[0])
                ?? $"there is no {noun} at {address}{(other is null ? "" : $" (only {other} {address})")}; {there}"
        );
    }

    public void RequireReady(string platform) => RefusalException.ThrowIf(WhyNotReady(platform));

    /// <summary>No coil fires unless all the boards that matter are there.</summary>
    public void RequireAllReady()
    {
        foreach (var board in machine.Boards.Where(board => board.IsEssential))
        {
            RequireReady(board.Name);
        }
    }

    public bool IsClosed(BoardPort input) => machine.Drivers.Of<IPortDriver>(input.Platform)!.IsClosed(input);

    public void Adopt(IReadOnlyList<DeviceWiring> devices) =>
        RefusalException.ThrowIf(machine.Drivers.For<IPortDriver>(devices[0]).Adopt(devices));

    private string? WhyNotReady(string platform) =>
        machine.Boards.FirstOrDefault(board => board.Name == platform) is { IsReady: false } board
            ? $"platform \"{board.Name}\" is not ready: {board.Status}"
            : null;
}
