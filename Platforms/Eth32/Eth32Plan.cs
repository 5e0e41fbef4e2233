using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Eth32.Driver;
using Backbox.Platforms.Eth32.Emulator;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32;

/// <summary>What machine.yaml says about one ETH32. Masks have a bit for each pin, channel or counter.</summary>
internal sealed class Eth32Plan : BoxPlan
{
    /// <summary>How far each mark lies from a threshold, in the board's eight-bit steps.</summary>
    private const int Hysteresis = 2;

    public static readonly ScalarValue<Reference> References = Values.Choice(
        ("5v", Reference.FiveVolts),
        ("2.56v", Reference.Internal),
        ("external", Reference.External)
    );

    private static readonly Key<HostAndPort> HostKey = SharedKeys.Host with { IsRequired = true };
    private static readonly Key<IReadOnlyList<int>> InvertKey = SharedKeys.Invert(Eth32Ports.Pins);
    private static readonly Key<bool> PullUpsKey = new(
        "pull_ups",
        Values.Flag,
        "False leaves the pull-ups of switches and counters off."
    );
    private static readonly Key<Reference> ReferenceKey = new("reference", References, "The voltage that reads as full scale.");
    private static readonly Key<double> FrequencyKey = new(
        "pwm_frequency",
        Values.Number(31, 40_000),
        "Of both PWM pins, in hertz."
    );
    private static readonly Key<TimeSpan> PollKey = SharedKeys.Poll(
        2.Ms(),
        250.Ms(),
        "How often analogs, counters, 4-0 and 5-0 are read."
    );

    private static readonly Key<IReadOnlyList<int>> AnalogPinsKey = new(
        "analog_pins",
        Values.List(Values.Integer(0, 7)),
        "The bit of port 3 that each analog channel reads, from channel 0."
    );

    private readonly IReadOnlyList<int> _analogPins;
    private readonly double[] _thresholds;

    public Eth32Plan(Entry entry, PortMap ports)
        : base(entry.Name, entry.Get(HostKey) is { } at ? [new TcpEndpoint(at.Host, at.Port ?? Wire.TcpPort)] : [], ports)
    {
        Debounce = entry.Get(SharedKeys.Debounce, 5.Ms());
        (Poll, Reference) = (entry.Get(PollKey, 20.Ms()), entry.Get(ReferenceKey, Reference.FiveVolts));
        InputDelay = Poll;
        PwmBase = Wire.PwmBaseFor(entry.Get(FrequencyKey, 1000));
        (_analogPins, _thresholds) = (entry.Get(AnalogPinsKey, []), SharedKeys.ReadThresholds(entry, Wire.Channels));
        if (_analogPins.Count > Wire.Channels)
        {
            entry.Error(AnalogPinsKey, $"there are {_analogPins.Count} analog_pins for {Wire.Channels} channels; remove some");
        }

        var switches = PortMap.MaskOf(ports.Switches);
        (SwitchPins, AnalogSwitches) = (
            switches & ((1UL << Eth32Ports.FirstAnalogSwitch) - 1),
            switches >> Eth32Ports.FirstAnalogSwitch
        );
        (OutputPins, Analogs, Counters) = (
            PortMap.MaskOf(ports.Outputs),
            PortMap.MaskOf(ports.Analogs),
            PortMap.MaskOf(ports.Counters)
        );
        DimmedPins = PortMap.MaskOf(ports.Outputs.Where(output => output.IsDimmed));
        Inverted = SharedKeys.ReadMask(entry, InvertKey);
        InputPins = SwitchPins | (Counters << Wire.FirstCounterPin);

        // An inverted input is active high, and a pull-up would hold it so.
        PullUps = entry.Get(PullUpsKey, true) ? InputPins & ~Inverted : 0;
        var readers = ports.Analogs.Concat(ports.Switches.Where(each => each.Port.Number >= Eth32Ports.FirstAnalogSwitch));
        foreach (
            var (pin, device) in readers
                .Select(each => (Pin: PinOf(each.Port.Number % 8), each.Device))
                .DistinctBy(each => each.Pin)
        )
        {
            ports.Claim(Eth32Ports.Pin(pin).Terminal, device);
            InputPins = InputPins.With(pin);
        }
    }

    public static IReadOnlyList<Key> Keys =>
        [
            HostKey,
            PullUpsKey,
            InvertKey,
            SharedKeys.Debounce,
            PollKey,
            ReferenceKey,
            AnalogPinsKey,
            SharedKeys.Thresholds,
            FrequencyKey,
        ];

    public TimeSpan Poll { get; }

    public Reference Reference { get; }

    public int PwmBase { get; }

    public ulong OutputPins { get; }

    public ulong DimmedPins { get; }

    /// <summary>Those of switches, counters and analog channels.</summary>
    public ulong InputPins { get; }

    public ulong SwitchPins { get; }

    public ulong PullUps { get; }

    public ulong Inverted { get; }

    public ulong Analogs { get; }

    public ulong AnalogSwitches { get; }

    public ulong Counters { get; }

    public int PinOf(int channel) => (Wire.AnalogPort * 8) + (channel < _analogPins.Count ? _analogPins[channel] : channel);

    public (int Low, int High) MarksOf(int channel)
    {
        var middle = Math.Clamp((int)Math.Round(_thresholds[channel] * 256), Hysteresis, 255 - Hysteresis);
        return (middle - Hysteresis, middle + Hysteresis);
    }

    public CounterEdge EdgeOf(int counter) =>
        Inverted.Has(Wire.FirstCounterPin + counter) ? CounterEdge.Rising : CounterEdge.Falling;

    public override Session Begin(Box box, Session? previous) => new Eth32Session(box, this);

    public override (IEmulatedDevice, IBoxPins) Emulate()
    {
        var board = new EmulatedEth32();
        return (board, new Eth32Harness(board, this));
    }
}
