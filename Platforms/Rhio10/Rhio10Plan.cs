using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Rhio10.Driver;
using Backbox.Platforms.Rhio10.Emulator;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10;

/// <summary>
/// What machine.yaml says about one Rhio10. Ports count from 0 here, and analog switches follow the twelve inputs.
/// </summary>
internal sealed class Rhio10Plan : BoxPlan
{
    public static readonly PortTable Table = new("a Rhio10")
    {
        Switches = new(
            "the inputs 1 to 12, and the analog channels a1 to a4",
            [
                .. Numbered(Wire.Inputs, "", "input").Select(port => port with { IsWatched = true }),
                .. Numbered(Wire.Channels, "a", "the threshold of analog channel")
                    .Select(port => port with { Number = Wire.Inputs + port.Number }),
            ]
        ),
        Outputs = new("the relays 1 to 10", [.. Numbered(Wire.Relays, "", "relay")]),
        Analogs = new(
            "the channels 1 to 4",
            [.. Numbered(Wire.Channels, "", "analog channel"), .. Numbered(Wire.Channels, "a", "analog channel")]
        ),
    };

    public static readonly ScalarValue<Reference> References = Values.Choice(
        ("5v", Reference.FiveVolts),
        ("2.56v", Reference.Internal),
        ("external", Reference.External)
    );

    private static readonly Key<Reference> ReferenceKey = new("reference", References, "The voltage that reads as full scale.");
    private static readonly Key<IReadOnlyList<int>> KeepKey = new(
        "keep",
        Values.List(Table.Outputs!.AsValue()),
        "Relays that are never touched."
    );
    private static readonly Key<TimeSpan> PollKey = SharedKeys.Poll(50.Ms(), 10.Seconds(), "How often it is read.");

    private static readonly Key<HostAndPort> ListenKey = new(
        "listen",
        new ScalarValue<HostAndPort>(
            new ValueShape(ValueForm.Text, "a port such as 6001, or one of this computer's addresses and a port"),
            ParseListen
        ),
        "Where to wait for a Rhio10 that makes the connection itself."
    );

    public Rhio10Plan(Entry entry, PortMap ports)
        : base(entry.Name, ReadEndpoints(entry), ports)
    {
        // It samples every 20 ms, wants 15 ms of calm, and is slow to speak.
        InputDelay = 50.Ms();
        var switches = PortMap.MaskOf(ports.Switches);
        (Inputs, AnalogSwitches) = (switches & Wire.AllInputs, switches >> Wire.Inputs);
        (Relays, Analogs, Written) = (
            PortMap.MaskOf(ports.Outputs),
            PortMap.MaskOf(ports.Analogs),
            Wire.AllRelays & ~SharedKeys.ReadMask(entry, KeepKey)
        );
        Thresholds =
        [
            .. SharedKeys.ReadThresholds(entry, Wire.Channels).Select(share => (int)Math.Round(share * Wire.FullScale)),
        ];
        (Reference, Poll) = (
            entry.Get(ReferenceKey, Reference.FiveVolts),
            entry.Get(PollKey, Analogs == 0 ? 2.Seconds() : 200.Ms())
        );
        foreach (var (device, port) in ports.Outputs.Where(output => !Written.Has(output.Port.Number)))
        {
            ports.Refuse(device, $"{port.Terminal} is listed under keep, so it is never touched; take it off that list");
        }
    }

    public static IReadOnlyList<Key> Keys => [SharedKeys.Host, ListenKey, KeepKey, PollKey, ReferenceKey, SharedKeys.Thresholds];

    /// <summary>Those that the machine has a device on.</summary>
    public ulong Relays { get; }

    /// <summary>Those, and the spare ones, which are held off.</summary>
    public ulong Written { get; }

    public ulong Inputs { get; }

    public ulong Analogs { get; }

    public ulong AnalogSwitches { get; }

    public int[] Thresholds { get; }

    public Reference Reference { get; }

    public TimeSpan Poll { get; }

    public override Session Begin(Box box, Session? previous) =>
        new Rhio10Session(box, this, (previous as Rhio10Session)?.ProvenChecksum);

    public override (IEmulatedDevice, IBoxPins) Emulate()
    {
        var unit = new EmulatedRhio10();
        return (unit, new Harness(unit.Ports, Reference));
    }

    private static IEnumerable<Port> Numbered(int count, string prefix, string noun) =>
        Enumerable.Range(0, count).Select(port => new Port($"{prefix}{port + 1}", port, $"{noun} {port + 1}"));

    private static string? ParseListen(string text, out HostAndPort at) =>
        HostAndPort.Value.Parse(text.All(char.IsAsciiDigit) ? $"0.0.0.0:{text}" : text, out at) is null ? null : "";

    private static Endpoint[] ReadEndpoints(Entry entry)
    {
        var (host, listen) = (entry.Get(SharedKeys.Host), entry.Get(ListenKey));
        if (!entry.Has(SharedKeys.Host) && listen is not null)
        {
            entry.Warning(
                ListenKey,
                "with no host, anything on the network may connect, "
                    + "and neither the guardian nor \"backbox safe\" can "
                    + "reach its relays; put it in server and client mode, and give its host too"
            );
        }
        else if (!entry.Has(SharedKeys.Host) && entry.IsSound)
        {
            entry.Error(entry.Place, $"\"host\" is missing. {SharedKeys.Host.Help}");
        }

        return
        [
            .. host is null ? [] : new[] { new TcpEndpoint(host.Host, host.Port ?? Wire.TcpPort) },
            .. listen is null ? [] : new[] { new TcpListenEndpoint(listen.Host, listen.Port ?? Wire.TcpPort, host?.Host) },
        ];
    }

    private sealed class Harness(EmulatedPorts ports, Reference reference) : IBoxPins
    {
        public void SetContact(int port, bool closed)
        {
            if (port < Wire.Inputs)
            {
                ports.SetInput(port, closed);
            }
            else
            {
                SetAnalog(port - Wire.Inputs, closed ? 1 : 0);
            }
        }

        public double LevelOf(int port) => ports.Relays[port].IsClosed ? 1 : 0;

        public void SetAnalog(int port, double level) => ports.Volts[port] = level * EmulatedPorts.VoltsOf(reference);
    }
}
