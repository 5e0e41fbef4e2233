using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Setup;

public enum PinSetting
{
    High,
    Low,
    Input,
    PullUp,
}

/// <summary>What <c>backbox eth32</c> does. Each method gives the lines to show, read back from the board.</summary>
public sealed class Eth32Tool
{
    private readonly Exchange _exchange;
    private readonly Eth32Client _board;

    public Eth32Tool(Exchange exchange)
    {
        (_exchange, _board) = (exchange, new Eth32Client(exchange));
        if (_board.Ask(Code.GetProduct) is not Wire.Product and var product)
        {
            throw new BoxException($"what answers at {exchange.Endpoint} is product {product}, not an ETH32 ({Wire.Product})");
        }
    }

    public static ScalarValue<int> Pin { get; } = Eth32Ports.Table.Outputs!.AsValue();

    public static ScalarValue<Reference> Reference => Eth32Plan.References;

    public static Endpoint EndpointOf(HostAndPort at) => new TcpEndpoint(at.Host, at.Port ?? Wire.TcpPort);

    public IEnumerable<string> Info()
    {
        var began = _exchange.Now;
        _board.Ask(Code.Ping);
        var ping = _exchange.Now - began;
        return
        [
            $"ETH32 {_board.Ask(Code.GetBatch)}-{_board.Ask(Code.GetUnit)} at {_exchange.Endpoint}, "
                + $"firmware {Wire.FirmwareText(_board.Ask(Code.GetFirmware))}, ping {ping.Text()}",
            .. Enumerable.Range(0, Wire.Ports).Select(DescribePort),
            .. _board.Ask(Code.GetAdcState, Wire.AnalogPort) == 0
                ? ["analog: off"]
                : Enumerable.Range(0, Wire.Channels).Select(DescribeChannel),
            .. Enumerable.Range(0, Wire.Counters).Select(DescribeCounter),
            .. Enumerable.Range(0, Wire.PwmChannels).Select(DescribePwm),
        ];
    }

    public string SetPin(int pin, PinSetting setting)
    {
        var (port, bit) = (pin / 8, 1 << (pin % 8));
        var (isOutput, hasDirection) = (setting is PinSetting.High or PinSetting.Low, port < Wire.PortsWithDirection);
        var value = setting is PinSetting.High or PinSetting.PullUp ? Commands.SetBits(port, bit) : Commands.ClearBits(port, bit);
        _board.Send(
            !hasDirection ? (isOutput ? [value] : throw new BoxException("an LED can only be high or low"))
            : isOutput ? [value, Commands.MakeOutputs(port, bit)]
            : [Commands.MakeInputs(port, bit), value]
        );
        if (Eth32Ports.Pin(pin).CanDim)
        {
            _board.Send(Commands.SetPwmState(pin - Wire.FirstPwmPin, PwmState.Off));
        }

        return DescribePort(port);
    }

    /// <summary>Writes a whole port. A bit of <paramref name="outputs"/> makes its pin an output.</summary>
    public string SetPort(int port, int value, int? outputs)
    {
        _board.Send(
            outputs is { } bits
                ?
                [
                    Commands.MakeInputs(port, ~bits),
                    Commands.SetPort(port, value),
                    Commands.SetDirection(port, bits, DirectionMode.Copy),
                ]
                : [Commands.SetPort(port, value)]
        );
        return DescribePort(port);
    }

    public string Pulse(int pin, int count, bool isFalling)
    {
        if (pin / 8 < Wire.PortsWithDirection && !((ulong)_board.Ask(Code.GetDirection, pin / 8)).Has(pin % 8))
        {
            throw new BoxException(
                $"{Eth32Ports.Pin(pin).Terminal} is an input; "
                    + $"make it an output first, with \"pin\" and {(isFalling ? "high" : "low")}"
            );
        }

        _board.Send(Commands.PulseBit(pin / 8, pin % 8, !isFalling, count));
        return DescribePort(pin / 8);
    }

    /// <summary>Turns the converter on, and changes only what is given.</summary>
    public string SetAnalog(int channel, Reference? reference, int? source, (int Bank, int Low, int High)? marks)
    {
        _board.Send([
            .. When(reference, Commands.SetReference),
            .. When(source, given => Commands.SetAssignment(channel, given)),
            Commands.SetAdc(true),
        ]);
        _board.Send(When(marks, given => Commands.SetAnalogEvent(given.Bank, channel, given.Low, given.High)));
        _exchange.Pause(10.Ms());
        return DescribeChannel(channel);
    }

    public string SetCounter(int counter, CounterEdge? edge, int? value, int? rollover, int? threshold)
    {
        if (counter == 1 && (threshold is not null || value > 255 || rollover > 255))
        {
            throw new BoxException("counter 1 counts to 255 and has no threshold; counter 0 counts to 65535 and has one");
        }

        _board.Send([
            .. When(rollover, given => Commands.SetCounterRollover(counter, given)),
            .. When(threshold, Commands.SetCounterThreshold),
            .. When(value, given => Commands.WriteCounter(counter, given)),
            .. When(edge, given => Commands.SetCounterState(counter, given)),
        ]);
        return DescribeCounter(counter);
    }

    public string SetPwm(int channel, double level, double hertz, bool isInverted)
    {
        var (pin, period) = (Wire.FirstPwmPin + channel, Wire.PwmBaseFor(hertz));
        if (level == 0)
        {
            SetPin(pin, isInverted ? PinSetting.High : PinSetting.Low);
            return DescribePwm(channel);
        }

        _board.Send(
            Commands.SetPwmBase(period),
            Commands.SetPwmDuty(channel, Wire.PwmDutyFor(level, period)),
            Commands.SetPwmClock(true),
            Commands.SetPwmState(channel, isInverted ? PwmState.Inverted : PwmState.Normal),
            Commands.MakeOutputs(pin / 8, 1 << (pin % 8))
        );
        return DescribePwm(channel);
    }

    public string Reset()
    {
        _board.Send(Commands.Reset());
        _board.Ask(Code.Ping);
        return "Every pin is an input again, and all else is as at power-up.";
    }

    /// <summary>Tells of every event until the time is up.</summary>
    public IEnumerable<string> Watch(TimeSpan length)
    {
        var (end, kinds) = (_exchange.Now + length, Enumerable.Range(0, 8).Select(kind => (EventKind)kind).ToList());
        _board.Send([.. kinds.Select(kind => Commands.EnableEvents(kind, 0xFF))]);
        while (_exchange.Now < end)
        {
            for (var until = Time.Min(end, _exchange.Now + 1.Seconds()); _board.NextNotification(until) is { } block;)
            {
                yield return Describe(block);
            }

            if ((Lost)_board.Ask(Queries.Flags(clear: true)).Answer is not Lost.None and var lost)
            {
                yield return $"the board dropped some: {lost}";
            }
        }

        _board.Send([.. kinds.Select(kind => Commands.DisableEvents(kind, 0xFF))]);
    }

    public IEnumerable<string> ReadEeprom() =>
        ReadEeprom(0, Wire.EepromSize).Chunk(16).Select((row, index) => $"{16 * index,3}: {Hex(row)}");

    public Change WriteEeprom(int address, byte[] bytes)
    {
        if (address + bytes.Length > Wire.EepromSize)
        {
            throw new BoxException($"{bytes.Length} bytes from address {address} would run past the EEPROM's {Wire.EepromSize}");
        }

        var before = ReadEeprom(address, bytes.Length);
        var step = $"EEPROM from address {address}: {Hex(before)} becomes {Hex(bytes)}";
        return new Change(before.SequenceEqual(bytes) ? [] : [step], () =>
        {
            for (var done = 0; done < bytes.Length; done += bytes.Length - done >= 3 ? 3 : 1)
            {
                _board.Send(
                    bytes.AsSpan(done) is [var a, var b, var c, ..]
                        ? Commands.SetEeprom(address + done, a, b, c)
                        : Commands.SetEeprom(address + done, bytes[done])
                );
                _board.Ask(Code.Ping);
            }

            return ReadEeprom(address, bytes.Length).SequenceEqual(bytes)
                ? "Written, and read back."
                : throw new BoxException("the EEPROM did not keep what was written");
        });
    }

    private static Block[] When<T>(T? given, Func<T, Block> command)
        where T : struct => given is { } value ? [command(value)] : [];

    private static string Hex(byte[] bytes) => string.Join(' ', bytes.Select(each => $"{each:x2}"));

    private static string Describe(Block block) =>
        block.Code switch
        {
            Code.DigitalEvent when DigitalEvent.From(block) is var (port, value, changed) => string.Join(
                ", ",
                ((ulong)changed).Bits().Select(bit => $"pin {port}-{bit} {(((ulong)value).Has(bit) ? "high" : "low")}")
            ),
            Code.AnalogEvent when AnalogEvent.From(block) is var (bank, channel, isHigh, old, now) =>
                $"analog {channel} {(isHigh ? "rose" : "fell")} from {old} to {now} (bank {bank})",
            Code.CounterEvent when CounterEvent.From(block) is var (counter, isThreshold, times) =>
                $"counter {counter} {(isThreshold ? "passed its threshold" : "rolled over")}{(times == 1 ? "" : $" {times} times")}",
            _ => "heartbeat",
        };

    private byte[] ReadEeprom(int address, int count)
    {
        if (_board.Ask(Code.GetFirmware) is < Wire.FirstEepromFirmware and var firmware)
        {
            throw new BoxException($"firmware {Wire.FirmwareText(firmware)} has no EEPROM commands; they came with 3.000");
        }

        var pairs = Enumerable
            .Range(0, (count + 1) / 2)
            .Select(pair => _board.Ask(Queries.Of(Code.GetEeprom, address + (2 * pair))));
        return [.. pairs.SelectMany(reply => new[] { reply.B3, reply.B4 }).Take(count)];
    }

    private string DescribePort(int port)
    {
        var (values, width) = (_board.Ask(Code.ReadOutput, port), port < 4 ? 8 : 1);
        if (port >= Wire.PortsWithDirection)
        {
            return $"led{port - Wire.PortsWithDirection}: {(values == 0 ? "off" : "on")}";
        }

        var (outputs, levels) = (_board.Ask(Code.GetDirection, port), _board.Ask(Queries.SuccessiveRead(port, 10)).Answer);
        return $"port {port}: levels {Bits(levels)}, outputs {Bits(outputs)}, pull-ups {Bits(values & ~outputs)}";

        string Bits(int value) => Convert.ToString(value, 2).PadLeft(width, '0');
    }

    private string DescribeChannel(int channel)
    {
        var reference = (Protocol.Reference)_board.Ask(Code.GetReference) switch
        {
            Protocol.Reference.FiveVolts => "5v",
            Protocol.Reference.Internal => "2.56v",
            _ => "external",
        };
        var marks = Enumerable
            .Range(0, 2)
            .Select(bank => (Bank: bank, Reply: _board.Ask(Queries.AnalogEvent(bank, channel))))
            .Where(each => each.Reply.B4 > each.Reply.B3)
            .Select(each => $", bank {each.Bank} marks {each.Reply.B3} and {each.Reply.B4}");
        return $"analog {channel}: {_board.Ask(Code.ReadAnalog, channel)} of 1023, "
            + $"source {_board.Ask(Code.GetAssignment, channel)}, "
            + $"reference {reference}{string.Concat(marks)}";
    }

    private string DescribeCounter(int counter) =>
        $"counter {counter}: {_board.Ask(Code.ReadCounter, counter)}, "
        + $"edge {Values.Word((CounterEdge)_board.Ask(Code.GetCounterState, counter))}, "
        + $"rollover {_board.Ask(Code.GetCounterRollover, counter)}"
        + (counter == 0 ? $", threshold {_board.Ask(Code.GetCounterThreshold)}" : "");

    private string DescribePwm(int channel)
    {
        var (state, period) = ((PwmState)_board.Ask(Code.GetPwmState, channel), _board.Ask(Code.GetPwmBase) + 1.0);
        var share = Values.Percent(Math.Min(1, (_board.Ask(Code.GetPwmDuty, channel) + 1) / period));
        return state == PwmState.Off || _board.Ask(Code.GetPwmClock) == 0
            ? $"pwm {channel}: off"
            : $"pwm {channel}: {share} at {Wire.PwmClock / period:0.#} Hz{(state == PwmState.Inverted ? ", inverted" : "")}";
    }
}
