using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Bh32.Driver;
using Backbox.Platforms.Bh32.Emulator;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Platforms.Bh32;

/// <summary>What machine.yaml says about one BH32. Masks have a bit for each pin, from A1 to D8.</summary>
internal sealed class Bh32Plan : BoxPlan
{
    public const ulong FactoryOutputs = 0xFFFF;

    public static readonly PortList Pins = PinsOf(uint.MaxValue);

    private static readonly Key<int> UnitKey = new(
        "unit",
        Values.Integer(0, Wire.EveryUnit - 1),
        "The device number that it is set to."
    );
    private static readonly Key<int> BaudKey = new("baud", Values.Integer(1200, 921_600), "The speed of its serial port.");
    private static readonly Key<IReadOnlyList<int>> InvertKey = SharedKeys.Invert(Pins);
    private static readonly Key<TimeSpan> PollKey = SharedKeys.Poll(
        10.Ms(),
        500.Ms(),
        "How often it is read, to make up for lost events."
    );

    private static readonly Key<IReadOnlyList<int>> BanksKey = new(
        "output_banks",
        Values.List(Values.Choice(("a", 0), ("b", 1), ("c", 2), ("d", 3))),
        "The banks that its web page has as outputs."
    );

    private Bh32Plan(Entry entry, PortMap ports, ulong outputPins)
        : base(entry.Name, ReadEndpoint(entry), ports)
    {
        // Longer than a read takes, so that one can take back what a datagram that came out of turn has said.
        Debounce = entry.Get(SharedKeys.Debounce, 10.Ms());
        (Unit, Poll, OutputPins) = (entry.Get(UnitKey, 1), entry.Get(PollKey, 100.Ms()), outputPins);
        (Inverted, InputDelay) = (SharedKeys.ReadMask(entry, InvertKey), 5.Ms());
    }

    public static IReadOnlyList<Key> Keys =>
        [SharedKeys.Host, SharedKeys.SerialPort, BaudKey, UnitKey, BanksKey, InvertKey, SharedKeys.Debounce, PollKey];

    public int Unit { get; }

    public TimeSpan Poll { get; }

    public ulong OutputPins { get; }

    public ulong InputPins => uint.MaxValue & ~OutputPins;

    public ulong Inverted { get; }

    public SerialEndpoint? Serial => Endpoints[0] as SerialEndpoint;

    public static Bh32Plan Read(Entry entry, MachineWiring wiring, Problems problems)
    {
        var outputs = entry.Get(BanksKey)?.Aggregate(0UL, (pins, bank) => pins | (0xFFUL << (8 * bank))) ?? FactoryOutputs;
        const string WayOut = "; to turn a bank round, do so on its web page and say so with output_banks";
        var (inputList, outputList) = (PinsOf(uint.MaxValue & ~outputs), PinsOf(outputs));
        var table = new PortTable("a BH32")
        {
            Switches = inputList with { Summary = $"{inputList.Summary} as inputs{WayOut}" },
            Outputs = outputList with { Summary = $"{outputList.Summary} as outputs{WayOut}" },
        };
        return new Bh32Plan(entry, new PortMap(table, wiring, problems), outputs);
    }

    public override Session Begin(Box box, Session? previous) => new Bh32Session(box, this);

    public override (IEmulatedDevice, IBoxPins) Emulate()
    {
        var device = new EmulatedBh32(Serial is not null, Unit);
        device.Units[0].OutputBits = Wire.Swap(OutputPins);
        return (device, new Harness(device.Units[0], Inverted));
    }

    private static PortList PinsOf(ulong pins)
    {
        var banks = pins.Bits().Where(pin => pin % 8 == 0).Select(pin => $"{Wire.NameOf(pin)} to {Wire.NameOf(pin + 7)}");
        return new PortList(
            pins == 0 ? "no pins" : string.Join(", ", banks),
            [.. pins.Bits().Select(pin => new Port(Wire.NameOf(pin), pin, $"pin {Wire.NameOf(pin)}") { IsWatched = true })]
        );
    }

    private static Endpoint[] ReadEndpoint(Entry entry)
    {
        var (host, port) = (entry.Get(SharedKeys.Host), entry.Get(SharedKeys.SerialPort));
        if (entry.Has(SharedKeys.Host) == entry.Has(SharedKeys.SerialPort) && (entry.IsSound || entry.Has(SharedKeys.Host)))
        {
            entry.Error(entry.Place, "give exactly one of \"host\" (for the network) and \"port\" (for RS-232)");
        }
        else if (port is not null && port.All(char.IsAsciiDigit))
        {
            entry.Error(
                SharedKeys.SerialPort,
                $"\"port\" is a serial port, such as /dev/ttyUSB1; for the network, write \"host: ADDRESS:{port}\""
            );
        }

        return host is not null ? [new UdpEndpoint(host.Host, host.Port ?? Wire.UdpPort)]
            : port is not null ? [new SerialEndpoint(port, entry.Get(BaudKey, Wire.Baud))]
            : [];
    }

    private sealed class Harness(EmulatedUnit unit, ulong inverted) : IBoxPins
    {
        public void SetContact(int port, bool closed) => unit.SetInput(Wire.Swap(port), closed != inverted.Has(port));

        public double LevelOf(int port) => ((ulong)unit.State).Has(Wire.Swap(port)) != inverted.Has(port) ? 1 : 0;
    }
}
