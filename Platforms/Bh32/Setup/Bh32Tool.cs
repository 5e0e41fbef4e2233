using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Platforms.Bh32.Setup;

/// <summary>What <c>backbox bh32</c> does. Each method gives the lines to show, read back from the unit.</summary>
public sealed class Bh32Tool
{
    private readonly Exchange _exchange;
    private readonly Bh32Client _client;
    private readonly PacketWriter _writer;

    /// <param name="unit">Null for whichever answers at this address.</param>
    public Bh32Tool(Exchange exchange, int? unit)
    {
        (_exchange, _client, _writer) = (exchange, new Bh32Client(exchange), new PacketWriter(unit ?? Wire.EveryUnit));

        // A word for every unit would go to unit 0, so writes need the real number. If none is told, it is the factory's.
        _writer.Unit = unit ?? (_client.TryAsk(_writer.Io())?.Packet.Unit is { } told and not Wire.EveryUnit ? told : 1);
        _client.Ask(_writer.Io());
    }

    public static ScalarValue<int> Pin { get; } = Bh32Plan.Pins.AsValue();

    public static Endpoint EndpointOf(HostAndPort at) => new UdpEndpoint(at.Host, at.Port ?? Wire.UdpPort);

    public static Endpoint EndpointOf(string port) => new SerialEndpoint(port, Wire.Baud);

    public IEnumerable<string> Info()
    {
        var version = _client.TryAsk(_writer.Version())?.Packet.Word(0);
        yield return $"BH32 unit {_writer.Unit} at {_exchange.Endpoint}, firmware {version?.ToString() ?? "not told"}";
        yield return DescribeState(_client.Ask(_writer.Io()).Word(0));
        yield return _client.TryAsk(_writer.ReadConfig(Setting.All), words: 6) is not { } config
            ? "settings: not told"
            : $"settings: {Joined(config.Packet, Setting.BaudHigh)} baud ({Joined(config.Packet, Setting.RealBaudHigh)} in fact), "
                + $"banks 0x{config.Packet.Word((int)Setting.Banks - 1) & 0xFFFF:x4}";
        var (mask, period) = (_client.Ask(_writer.Trigger()).Word(0), _client.Ask(_writer.Poll()).Word(0));
        yield return $"events: trigger mask 0x{mask:x8}, poll period {period}ms";
        yield return Clock(null);
        yield return DescribePairing();

        static uint Joined(Packet all, Setting high) => (all.Word((int)high - 1) << 16) | (all.Word((int)high) & 0xFFFF);
    }

    public string SetPin(int pin, bool isActive)
    {
        var wanted = (uint)((ulong)_client.Ask(_writer.Io()).Word(0)).With(Wire.Swap(pin), isActive);
        for (var attempt = 0; attempt < 3; attempt++)
        {
            if (_client.Ask(_writer.Io(wanted)).Word(0) is var state && ((ulong)state).Has(Wire.Swap(pin)) == isActive)
            {
                return DescribeState(state);
            }
        }

        throw new BoxException($"{Wire.NameOf(pin)} did not change; its bank is an input, or another host works it");
    }

    /// <summary>Tells of every change until the time is up. It takes the events away from any other host meanwhile.</summary>
    /// <param name="pollPeriod">Of the events that make up for lost ones.</param>
    public IEnumerable<string> Watch(TimeSpan length, TimeSpan pollPeriod)
    {
        var (end, state) = (_exchange.Now + length, _client.Ask(_writer.Io()).Word(0));
        try
        {
            _client.Ask(_writer.Trigger(uint.MaxValue));
            _client.Ask(_writer.Poll((uint)pollPeriod.TotalMilliseconds));
            yield return DescribeState(state);
            while (_client.Next(end) is { } kept)
            {
                (var before, state) = (
                    state,
                    kept.Packet is { HoldsState: true } packet && packet.Unit == _writer.Unit ? packet.Word(0) : state
                );
                foreach (var pin in ((ulong)Wire.Swap(before ^ state)).Bits())
                {
                    yield return $"{Wire.NameOf(pin)} {(((ulong)state).Has(Wire.Swap(pin)) ? "on" : "off")}";
                }
            }
        }
        finally
        {
            _exchange.CleanUp(() =>
            {
                _client.TryAsk(_writer.Poll(0));
                _client.TryAsk(_writer.Trigger(0));
            });
        }
    }

    /// <summary>The unit's own times of a pin's changes, which no network delay blurs.</summary>
    public IEnumerable<string> Track(int pin, TimeSpan length)
    {
        _client.Ask(_writer.Track(Wire.Swap(pin), true), words: 0);
        _exchange.Pause(length);
        var reply = _client.Ask(_writer.Track(Wire.Swap(pin), false), words: 0);
        var changes = reply.Words / 2;
        List<string> lines = [$"{Wire.NameOf(pin)} changed {changes} times{(changes == Wire.MostStamps ? " or more" : "")}"];
        for (var i = 0; i < changes; i++)
        {
            var gap = i == 0 ? "" : $", {(reply.Stamp(i) - reply.Stamp(i - 1)) / 1e3:0.###}ms later";
            lines.Add($"{reply.Stamp(i) / 1e6:0.000000}s{gap}");
        }

        return lines;
    }

    public string Clock(TimeSpan? setTo)
    {
        var request = setTo is { } time ? _writer.Timestamp((ulong)time.TotalMicroseconds) : _writer.Timestamp();
        return $"clock: {_client.Ask(request, words: 2).Stamp(0) / 1e6:0.000}s";
    }

    /// <summary>The documented way, in which the unit takes its number when its button is pressed.</summary>
    public Change Renumber(int number, TimeSpan patience) =>
        new(
            number == _writer.Unit
                ? []
                : [$"unit {_writer.Unit} drops its number, and becomes unit {number} when you press the button on it"],
            () =>
            {
                _client.TryAsk(_writer.SetUnitNumber((uint)number), words: 0);
                _writer.Unit = number;
                for (var until = _exchange.Now + patience; _exchange.Now < until;)
                {
                    if (_client.TryAsk(_writer.Io()) is not null)
                    {
                        return $"It is now unit {number}. Write \"unit: {number}\" in machine.yaml.";
                    }
                }

                throw new BoxException(
                    $"its button was not pressed, so it is unit 0 for now; press it, and it becomes unit {number}"
                );
            }
        );

    public Change SetBaud(int baud) =>
        new(
            [
                $"its serial port is set to {baud} baud (the maker leaves this message half unexplained, "
                    + "so its web page is the surer way)",
            ],
            () =>
                _client.Ask(_writer.WriteConfig(Setting.BaudHigh, (ushort)(baud >> 16), (ushort)baud), words: 2) is var reply
                && ((reply.Word(0) << 16) | (reply.Word(1) & 0xFFFF)) == baud
                    ? $"It is now at {baud} baud."
                    : throw new BoxException("it did not take the speed")
        );

    /// <param name="rz">An IP address or a NetBIOS name; null ends the pairing.</param>
    public Change Pair(string? rz)
    {
        var address =
            rz?.Count('.') == 3 && IPAddress.TryParse(rz, out var parsed) && parsed.AddressFamily == AddressFamily.InterNetwork
                ? parsed
                : null;
        if (
            address is null
            && rz is not null
            && (rz.Length is 0 or >= Wire.LongestName || !rz.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'))
        )
        {
            throw new BoxException(
                $"\"{Spelling.Shorten(rz)}\" is neither an IP address nor a name of up to 15 letters, digits and underscores"
            );
        }

        var step = rz is null
            ? "it parts from its RZ processor, and tells every BH32 on the network to stop its trigger events"
            : $"it pairs with the RZ processor {rz}, and takes over the trigger events of every BH32 in its group";
        return new Change([step], () =>
        {
            if (address is not null || rz is null)
            {
                _client.Ask(
                    _writer.RzAddress(address is null ? 0 : BinaryPrimitives.ReadUInt32BigEndian(address.GetAddressBytes()))
                );
            }

            if (address is null)
            {
                _client.Ask(_writer.RzName(rz ?? ""), words: 0);
            }

            return DescribePairing();
        });
    }

    public string Restart()
    {
        _exchange.Send(_writer.Bare(Message.Reset));
        _exchange.Pause(100.Ms());
        return _client.TryAsk(_writer.Io(), attempts: 25) is null
            ? throw new BoxException("it has not come back from its restart")
            : "It was told to restart, and answers.";
    }

    public Change ResetToDefaults() => new(["it stops its events, and may forget its unit number and bank settings too"], () =>
        {
            _client.Ask(_writer.Bare(Message.ResetToDefaults), words: 0);
            return "Done. See \"backbox bh32 info\" for what it has now.";
        });

    private static string DescribeState(uint state) =>
        $"active: {(state == 0 ? "none" : string.Join(' ', ((ulong)Wire.Swap(state)).Bits().Select(Wire.NameOf)))}";

    private string DescribePairing()
    {
        var address = new IPAddress(_client.Ask(_writer.RzAddress()).Data[..4]);
        var name = _client.Ask(_writer.RzName(), words: 0).Text;
        return $"RZ processor: {(address.Equals(IPAddress.Any) ? (name == "" ? "none" : name) : $"{address} {name}".Trim())}";
    }
}
