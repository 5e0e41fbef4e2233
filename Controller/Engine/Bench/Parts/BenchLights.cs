using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Parts;

/// <summary>A light as a command works it: one of machine.yaml's, or else spare ports with a colour channel each.</summary>
internal sealed record LightTarget(string Name, Light? Named, IReadOnlyList<BoardPort> Ports, string Channels);

/// <summary>Paints the machine's lights and its spare lamps and pixels, above anything else.</summary>
internal sealed class BenchLights(Machine machine, PortMap ports)
{
    /// <summary>As in machine.yaml, where pixel n is byte 3n and is red, green and blue unless it says otherwise.</summary>
    public const string UsualOrder = "rgb";

    private readonly LightLayer _layer = machine.Lights.CreateLayer(int.MaxValue);
    private readonly Dictionary<(PortKind Kind, string Address), LightWiring> _adopted = [];
    private readonly HashSet<LightWiring> _litSpares = [];
    private readonly Dictionary<string, IReadOnlyList<LightTarget>> _given = [];
    private readonly Dictionary<(string Platform, int Card), string> _orders = [];
    private readonly Dictionary<(string Platform, int Card), int> _vouchedBytes = [];

    public bool IsAnyLit => _litSpares.Count > 0 || machine.Lights.All.Any(light => light.Colour != Colour.Off);

    public IEnumerable<string> Names => machine.Lights.Rows.Select(row => row.Name).Concat(_given.Keys);

    /// <summary>Every light that has a name.</summary>
    public List<LightTarget> Named => [.. machine.Lights.All.Select(Of), .. _given.Values.SelectMany(row => row)];

    /// <summary>The bytes of each string.</summary>
    public List<List<BoardPort>> Strings => [.. ports.Of(PortKind.PixelByte).GroupBy(StringOf).Select(bytes => bytes.ToList())];

    public static string AddressOf(BoardPort port) =>
        port switch
        {
            { Kind: not PortKind.PixelByte } lamp => lamp.Address,
            var first when first.Number % UsualOrder.Length == 0 => (
                first with
                {
                    Number = first.Number / UsualOrder.Length,
                }
            ).Address,
            var first => $"byte {first.Address}",
        };

    public static LightTarget Spare(IReadOnlyList<BoardPort> some, string channels) =>
        new(AddressOf(some[0]), null, some, channels);

    /// <summary>
    /// A light, a whole row, or an address. Where a card has two kinds at one address, <c>lamp:0-0-8</c> picks one.
    /// </summary>
    public IReadOnlyList<LightTarget> Find(string word)
    {
        var lights = machine.Lights.Rows.Find(word)?.Lights ?? [.. machine.Lights.All.Where(light => light.Name == word)];
        if (lights.Count > 0)
        {
            return [.. lights.Select(Of)];
        }

        if (_given.TryGetValue(word, out var given))
        {
            return given;
        }

        var (prefix, address) = word.Split(':', 2) is [var kind, var rest] ? (kind, rest) : (null, word);
        if (!ports.IsAddress(address))
        {
            throw new RefusalException(
                machine.Lights.Rows.Find(word.Split('[')[0]) is { IsRow: true } row
                    ? $"the lights of that row are {row.Lights[0].Name} to {row.Lights[^1].Name}"
                    : machine.Lights.Rows.ExplainUnknown(word)
            );
        }

        address = ports.Normalise(address);
        var found = At(address).Where(each => (prefix ?? each.Kind) == each.Kind).ToList();
        var named = found.FindAll(each => each.Target.Named is not null);
        return (named.Count > 0 ? named : found) switch
        {
            [var only] => [only.Target],
            [] => throw Missing(address),
            var several => throw new RefusalException(
                $"say which is meant: {string.Join(" or ", several.Select(each => $"{each.Kind}:{address}"))}"
            ),
        };
    }

    /// <summary>One byte of a string by itself: the target that holds it, and the colour that lights only that byte.</summary>
    public (LightTarget Target, Colour Colour) Isolate(IReadOnlyList<BoardPort> bytes, int number, byte level)
    {
        if (bytes[number].Device is not LightWiring light)
        {
            return (Spare([bytes[number]], "w"), new Colour(level, level, level));
        }

        var channel = light.Channels[bytes.Take(number).Count(port => port.Device == light)];
        return (Of(machine.Lights.All[light.Index]), new Colour(Level('r'), Level('g'), Level('b')));

        byte Level(char letter) => channel == letter || channel == 'w' ? level : (byte)0;
    }

    public void Set(IReadOnlyList<LightTarget> targets, Colour colour)
    {
        Adopt([.. targets.SelectMany(target => target.Ports)]);
        foreach (var target in targets)
        {
            ports.RequireReady(target.Named?.Wiring.At.Platform ?? target.Ports[0].Platform);
            if (target.Named is { } light)
            {
                _layer.Set(light, colour);
            }
            else
            {
                PaintSpare(target, machine.Lights.OutputFor(colour));
            }
        }
    }

    /// <summary>Unlike <see cref="Set"/>, it never refuses.</summary>
    public void Clear(IEnumerable<LightTarget> targets)
    {
        foreach (var target in targets)
        {
            if (target.Named is { } light)
            {
                _layer.Clear(light);
            }
            else
            {
                PaintSpare(target, Colour.Off);
            }
        }
    }

    public void Darken()
    {
        _layer.ClearAll();
        _litSpares.ToList().ForEach(light => Paint(light, 0));
    }

    /// <summary>The colour order of a string's spare pixels, if it has been found out or its last named light tells.</summary>
    public string? OrderOf(IReadOnlyList<BoardPort> bytes) =>
        _orders.GetValueOrDefault(StringOf(bytes[0]))
        ?? (bytes.LastOrDefault(port => port.Device is not null)?.Device as LightWiring)?.Channels;

    public void NoteOrder(BoardPort onString, string order) => _orders[StringOf(onString)] = order;

    /// <summary>The builder says that the board is set up for so many bytes.</summary>
    public void Vouch(BoardPort onString, int bytes) => _vouchedBytes[StringOf(onString)] = bytes;

    public bool IsSafe(BoardPort port) => port.Risk is null || port.Number < _vouchedBytes.GetValueOrDefault(StringOf(port));

    public void GiveName(IReadOnlyList<LightTarget> row, string name)
    {
        _given[name] = [.. row.Select((target, index) => target with { Name = row.Count > 1 ? $"{name}[{index + 1}]" : name })];
        foreach (var port in row.SelectMany(target => target.Ports))
        {
            ports.GiveName(port, name);
        }
    }

    private static (string, int) StringOf(BoardPort port) => (port.Platform, port.Card);

    private static LightTarget Of(Light light) => new(light.Name, light, [], light.Wiring.Channels);

    private IEnumerable<(string Kind, LightTarget Target)> At(string address)
    {
        foreach (var kind in new[] { PortKind.Lamp, PortKind.LampMatrix })
        {
            if (ports.At(address, kind) is { } lamp)
            {
                yield return (
                    Values.Word(kind),
                    lamp.Device is { } named ? Of(machine.Lights.All[named.Index]) : Spare([lamp], "w")
                );
            }
        }

        if (
            ports.At(address, PortKind.PixelByte) is { } port
            && Strings.Find(each => StringOf(each[0]) == StringOf(port)) is { } bytes
        )
        {
            var order = OrderOf(bytes) is { Length: 3 } known ? known : UsualOrder;
            if (bytes.Skip(port.Number * order.Length).Take(order.Length).ToList() is [_, _, _] pixel)
            {
                var named = pixel.Find(each => each.Device is not null)?.Device;
                yield return ("pixel", named is null ? Spare(pixel, order) : Of(machine.Lights.All[named.Index]));
            }
        }

        // A lamp on a board that lists no ports is known by what machine.yaml says.
        foreach (
            var light in machine.Lights.All.Where(light =>
                light.Wiring.Offset == 0
                && machine.Drivers.Of<IPortDriver>(light.Wiring.At.Platform) is null
                && ports.Normalise($"{light.Wiring.At}") == address
            )
        )
        {
            yield return (Values.Word(PortKind.Lamp), Of(light));
        }
    }

    private RefusalException Missing(string address)
    {
        ports.RequireReady(address.Split('-')[0]);
        var pixels = ports
            .Of(PortKind.PixelByte)
            .Where(port => port.Number % 3 == 2)
            .Select(port => port with { Number = port.Number / 3 });
        (string Noun, IEnumerable<BoardPort> Ports)[] kinds =
        [
            ("lamps", ports.Of(PortKind.Lamp)),
            ("matrix lamps", ports.Of(PortKind.LampMatrix)),
            ("pixels", pixels),
        ];
        var there = kinds
            .Where(each => each.Ports.Any())
            .Select(each => $"the {each.Noun} are {PortMap.Ranges(each.Ports)}")
            .DefaultIfEmpty("the boards have none");
        return new RefusalException($"there is no light at {Spelling.Shorten(address)}; {string.Join("; ", there)}");
    }

    private void Adopt(List<BoardPort> some)
    {
        if (some.Find(port => !IsSafe(port)) is { } risky)
        {
            throw new RefusalException(
                $"that pixel is beyond the lights of machine.yaml, and {risky.Risk}; \"string\" asks you for it"
            );
        }

        var fresh = some.Where(port => !_adopted.ContainsKey((port.Kind, port.Address))).Distinct();
        foreach (var board in fresh.GroupBy(port => port.Platform))
        {
            var first = machine.Lights.All.Count + _adopted.Count;
            var lights = board.Select((port, index) => (Port: port, Light: WiringOf(port, first + index))).ToList();
            ports.Adopt([.. lights.Select(each => each.Light)]);
            lights.ForEach(each => _adopted[(each.Port.Kind, each.Port.Address)] = each.Light);
        }

        static LightWiring WiringOf(BoardPort port, int index) =>
            new(
                index,
                port.Address,
                PortMap.AddressOf(port),
                port.Kind switch
                {
                    PortKind.Lamp => LightKind.Lamp,
                    PortKind.LampMatrix => LightKind.LampMatrix,
                    _ => LightKind.Pixel,
                }
            )
            {
                IsByteAddress = port.Kind == PortKind.PixelByte,
                IsSpare = true,
            };
    }

    private void PaintSpare(LightTarget target, Colour output)
    {
        Span<byte> levels = stackalloc byte[target.Channels.Length];
        new LightWiring(0, target.Name, PortMap.AddressOf(target.Ports[0]), LightKind.Pixel)
        {
            Channels = target.Channels,
        }.Encode(output, levels);
        for (var i = 0; i < levels.Length; i++)
        {
            if (_adopted.TryGetValue((target.Ports[i].Kind, target.Ports[i].Address), out var light))
            {
                Paint(light, levels[i]);
            }
        }
    }

    private void Paint(LightWiring light, byte level)
    {
        _ = level > 0 ? _litSpares.Add(light) : _litSpares.Remove(light);
        machine.Drivers.For<ILightDriver>(light).SetLight(light.Index, new Colour(level, level, level));
    }
}
