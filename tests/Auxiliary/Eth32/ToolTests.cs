using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Eth32.Emulator;
using Backbox.Platforms.Eth32.Protocol;
using Backbox.Platforms.Eth32.Setup;

namespace Backbox.Tests.Auxiliary.Eth32;

public sealed class ToolTests : IDisposable
{
    private readonly EmulatedEth32 _board = new();
    private readonly Desk _desk;
    private readonly Eth32Tool _tool;

    public ToolTests() => _tool = new Eth32Tool((_desk = new Desk(_board, new TcpEndpoint("box", 7152))).Open());

    public void Dispose() => Assert.Empty(_board.Abuses);

    [Fact]
    public void Info_reads_back_what_the_other_commands_have_set()
    {
        _board.Adc.Volts[1] = 1.28;
        _tool.SetPin(8, PinSetting.High);
        _tool.SetPin(9, PinSetting.PullUp);
        _tool.SetPin(56, PinSetting.High);
        _tool.SetPort(0, 0b11, outputs: 0b110);
        _tool.SetAnalog(4, Reference.Internal, source: 1, (1, 100, 120));
        _tool.SetCounter(0, CounterEdge.Rising, value: 300, rollover: 999, threshold: 500);
        _tool.SetPwm(1, 0.25, 20_000, isInverted: true);
        Assert.Subset(
            _tool.Info().ToHashSet(),
            new HashSet<string>
            {
                "ETH32 1-42 at box:7152, firmware 3.000, ping 0.5ms",
                "port 0: levels 00000011, outputs 00000110, pull-ups 00000001",
                "port 1: levels 00000011, outputs 00000001, pull-ups 00000010",
                "led1: on",
                "analog 4: 512 of 1023, source 1, reference 2.56v, bank 1 marks 100 and 120",
                "counter 0: 300, edge rising, rollover 999, threshold 500",
                "pwm 1: 25% at 20000 Hz, inverted",
            }
        );
        _tool.Reset();
        Assert.Contains("port 1: levels 00000000, outputs 00000000, pull-ups 00000000", _tool.Info());
    }

    [Fact]
    public void Watch_tells_of_every_kind_of_event()
    {
        _tool.SetAnalog(0, Reference.FiveVolts, null, (0, 100, 120));
        _tool.SetCounter(1, CounterEdge.Rising, null, rollover: 0, null);
        _desk.After(1.Seconds(), () => _board.Pins.Hold(7, true));
        _desk.After(2.Seconds(), () => _board.Adc.Volts[0] = 5);
        Assert.Equal(
            ["counter 1 rolled over", "pin 0-7 high", "analog 0 rose from 0 to 1023 (bank 0)", "heartbeat"],
            _tool.Watch(280.Seconds())
        );
    }

    [Fact]
    public void A_burst_on_an_input_is_refused_with_the_way_out()
    {
        Assert.Contains(
            "make it an output first",
            Assert.Throws<BoxException>(() => _tool.Pulse(10, 3, isFalling: false)).Message
        );
        _tool.SetPin(10, PinSetting.Low);
        _tool.Pulse(10, 3, isFalling: false);
        Assert.Equal(3, _board.Pins.RisingEdgesOf(10));
    }

    [Fact]
    public void The_eeprom_is_written_only_when_the_plan_is_applied()
    {
        var change = _tool.WriteEeprom(251, [1, 2, 3, 4, 5]);
        Assert.Equal(["EEPROM from address 251: ff ff ff ff ff becomes 01 02 03 04 05"], change.Steps);
        Assert.Equal(0xFF, _board.Eeprom[251]);
        change.Apply();
        Assert.EndsWith("ff 01 02 03 04 05", _tool.ReadEeprom().Last());
        Assert.Empty(_tool.WriteEeprom(251, [1, 2]).Steps);
        Assert.Throws<BoxException>(() => _tool.WriteEeprom(255, [1, 2]));
    }

    [Fact]
    public void Old_firmware_is_not_sent_eeprom_commands()
    {
        _board.Firmware = 0x0201;
        Assert.Contains("firmware 2.001 has no EEPROM", Assert.Throws<BoxException>(() => _tool.WriteEeprom(0, [1])).Message);
    }
}
