using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Emulator;

/// <summary>Does what a block says. The board has no way to refuse one, so a bad block is swallowed and noted.</summary>
internal sealed class BlockRunner(EmulatedEth32 board)
{
    private DigitalPins Pins => board.Pins;

    private Converter Adc => board.Adc;

    public void Run(Caller from, Block block)
    {
        if (block.Code is >= Code.GetEeprom and <= Code.SetEepromBytes && board.Firmware < Wire.FirstEepromFirmware)
        {
            board.Abuse("the ETH32's firmware has no EEPROM commands");
        }
        else if (Answer(from, block) is { } reply)
        {
            if (board.TrySend(from, reply, Lost.Reply) && block is { Code: Code.GetFlags, B2: 1 })
            {
                from.Flags = Lost.None;
            }
        }
        else if (!(RunDigital(block) || RunAnalog(block) || RunCounterOrPwm(block) || RunOther(from, block)))
        {
            board.Abuse($"the ETH32 has no such command or argument: {block}");
        }
    }

    private static ulong Spread(int port, int bits) => (ulong)(bits & Wire.BitsOf(port)) << (8 * port);

    private static Block Echo(Block query, int b3, int b4 = 0) => query with { B3 = (byte)b3, B4 = (byte)b4 };

    private static Block EchoWord(Block query, int word) => Echo(query, word >> 8, word);

    private static Block Plain(Block query, int b2, int b3 = 0) => Block.Of(query.Code, query.B1, b2, b3);

    private static Block PlainWord(Block query, int word) => Plain(query, word >> 8, word);

    private Block? Answer(Caller from, Block query) =>
        (query.Code, (int)query.B2) switch
        {
            (Code.Ping, _) => Plain(query, 0),
            (Code.ReadInput, < Wire.Ports and var port) => Echo(query, Pins.Levels.PortOf(port)),
            (Code.SuccessiveRead, < Wire.Ports and var port) when query.B3 >= 2 => Echo(query, 2, Pins.Levels.PortOf(port)),
            (Code.ReadOutput, < Wire.Ports and var port) => Echo(query, Pins.Values.PortOf(port)),
            (Code.GetDirection, < Wire.Ports and var port) => Echo(query, Pins.Directions.PortOf(port)),
            (Code.GetAdcState, < Wire.Ports and var port) => Echo(query, port == Wire.AnalogPort && Adc.IsOn ? 1 : 0),
            (Code.ReadAnalog, < Wire.Channels and var channel) => EchoWord(query, Adc.Read(channel) << 6),
            (Code.GetAnalogEvent, < 2 * Wire.Channels and var which) => Echo(
                query,
                Adc.MarksOf(which).Low,
                Adc.MarksOf(which).High
            ),
            (Code.GetReference, _) => Plain(query, (int)Adc.Reference),
            (Code.GetAssignment, < Wire.Channels and var channel) => Echo(query, Adc.Sources[channel]),
            (Code.GetBatch, _) => PlainWord(query, board.Serial.Batch),
            (Code.GetUnit, _) => PlainWord(query, board.Serial.Unit),
            (Code.GetProduct, _) => Plain(query, board.Product),
            (Code.GetFirmware, _) => PlainWord(query, board.Firmware),
            (Code.GetCounterState, < Wire.Counters and var n) => Echo(query, (int)Pins.Counters[n].Edge),

            // The high byte of the eight-bit counter is undefined.
            (Code.ReadCounter, < Wire.Counters and var n) => EchoWord(query, Pins.Counters[n].Value | (n * 0x1200)),
            (Code.GetCounterThreshold, < Wire.Counters and var n) => EchoWord(query, Pins.Counters[n].Threshold),
            (Code.GetCounterRollover, < Wire.Counters and var n) => EchoWord(query, Pins.Counters[n].Rollover),
            (Code.GetPwmClock, _) => Plain(query, Pins.IsPwmRunning ? 1 : 0),
            (Code.GetPwmBase, _) => PlainWord(query, Pins.PwmBase),
            (Code.GetPwmState, < Wire.PwmChannels and var channel) => Echo(query, (int)Pins.PwmStates[channel]),
            (Code.GetPwmDuty, < Wire.PwmChannels and var channel) => EchoWord(query, Pins.PwmDuties[channel]),
            (Code.GetFlags, < 2) => Echo(query, (int)from.Flags),
            (Code.GetEeprom, var at) => Echo(query, board.Eeprom[at], at + 1 < Wire.EepromSize ? board.Eeprom[at + 1] : 0),
            _ => null,
        };

    private bool RunDigital(Block block)
    {
        var (port, given, others) = (block.B1, Spread(block.B1, block.B2), ~Spread(block.B1, 0xFF));
        switch (block.Code)
        {
            case Code.SetPort when port < Wire.Ports:
                Pins.Values = (Pins.Values & others) | given;
                return true;
            case Code.SetBits when port < Wire.Ports:
                Pins.Values |= given;
                return true;
            case Code.ClearBits when port < Wire.Ports:
                Pins.Values &= others | given;
                return true;
            case Code.SetDirection when port < Wire.PortsWithDirection && block.B3 <= (int)DirectionMode.And:
                Pins.Directions = (DirectionMode)block.B3 switch
                {
                    DirectionMode.Copy => (Pins.Directions & others) | given,
                    DirectionMode.Or => Pins.Directions | given,
                    _ => Pins.Directions & (others | given),
                };
                return true;
            case Code.PulseBit when port < Wire.Ports && block.B2 < 8 && Spread(port, 1 << block.B2) != 0 && block.B3 < 2:
                Pins.Pulse((8 * port) + block.B2, block.B3 == 1, block.B4);
                return true;
            default:
                return false;
        }
    }

    private bool RunAnalog(Block block)
    {
        switch (block)
        {
            case { Code: Code.SetAdcState, B1: Wire.AnalogPort, B2: < 2 }:
                Adc.IsOn = block.B2 == 1;
                return true;
            case { Code: Code.SetReference, B1: 0 or 1 or 3 }:
                Adc.Reference = (Reference)block.B1;
                return true;
            case { Code: Code.SetAssignment, B1: < Wire.Channels, B2: < 32 }:
                Adc.Sources[block.B1] = block.B2;
                return true;
            case { Code: Code.SetAnalogEvent } when (block.B1 & 0x70) == 0 && block.B3 > block.B2:
                Adc.Define(block.B1 & 15, block.B2, block.B3, startsHigh: block.B1 >= 0x80);
                return true;
            default:
                return false;
        }
    }

    private bool RunCounterOrPwm(Block block)
    {
        var (which, word) = (block.B1, (block.B2 << 8) | block.B3);
        switch (block.Code)
        {
            case Code.SetCounterState when which < Wire.Counters && block.B2 <= (int)CounterEdge.Rising:
                Pins.Counters[which].Edge = (CounterEdge)block.B2;
                return true;
            case Code.WriteCounter when which < Wire.Counters:
                Pins.Counters[which].Write(word);
                return true;
            case Code.SetCounterThreshold when which == 0:
                Pins.Counters[which].Threshold = word;
                return true;
            case Code.SetCounterRollover when which < Wire.Counters:
                Pins.Counters[which].Rollover = word & Wire.TopOfCounter(which);
                return true;
            case Code.SetPwmClock when which < 2:
                Pins.IsPwmRunning = which == 1;
                return true;
            case Code.SetPwmBase when ((block.B1 << 8) | block.B2) is >= Wire.ShortestPwmBase and var period:
                Pins.PwmBase = period;
                return true;
            case Code.SetPwmState when which < Wire.PwmChannels && block.B2 <= (int)PwmState.Inverted:
                Pins.PwmStates[which] = (PwmState)block.B2;
                return true;
            case Code.SetPwmDuty when which < Wire.PwmChannels:
                Pins.PwmDuties[which] = word;
                return true;
            default:
                return false;
        }
    }

    private bool RunOther(Caller from, Block block)
    {
        switch (block.Code)
        {
            case Code.EnableEvents when block.B1 < from.Subscriptions.Length:
                from.Subscriptions[block.B1] |= block.B2;
                return true;
            case Code.DisableEvents when block.B1 < from.Subscriptions.Length:
                from.Subscriptions[block.B1] &= block.B2;
                return true;
            case Code.SetEepromByte:
                board.WriteEeprom(block.B1, block.B2);
                return true;
            case Code.SetEepromBytes:
                board.WriteEeprom(block.B1, block.B2);
                board.WriteEeprom(block.B1 + 1, block.B3);
                board.WriteEeprom(block.B1 + 2, block.B4);
                return true;
            case Code.Reset:
                board.ResetConfiguration();
                from.Flags = Lost.None;
                return true;
            default:
                return false;
        }
    }
}
