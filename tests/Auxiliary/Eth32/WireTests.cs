using Backbox.Platforms.Eth32.Emulator;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Tests.Auxiliary.Eth32;

/// <summary>The blocks here that are marked as known were sent or understood by the vendor's own library.</summary>
public class WireTests
{
    private readonly EmulatedEth32 _board = new();
    private readonly Probe _host;

    public WireTests() => _host = new Probe(_board);

    [Fact]
    public void Known_commands_are_spelt_alike() =>
        Assert.All(
            new (string Hex, Block Block)[]
            {
                ("06 01 FF 00 00", Commands.SetDirection(1, 0xFF, DirectionMode.Copy)),
                ("0F 01 08 00 00", Commands.SetBits(1, 1 << 3)),
                ("10 01 F7 00 00", Commands.ClearBits(1, 1 << 3)),
                ("1C 01 02 01 03", Commands.PulseBit(1, 2, isRising: true, 3)),
                ("28 00 63 00 00", Commands.SetPwmBase(Wire.PwmBaseFor(20_000))),
                ("2C 00 00 18 00", Commands.SetPwmDuty(0, Wire.PwmDutyFor(0.25, 99))),
                ("26 01 00 00 00", Commands.SetPwmClock(true)),
                ("2A 00 01 00 00", Commands.SetPwmState(0, PwmState.Normal)),
                ("06 02 10 01 00", Commands.MakeOutputs(2, 1 << 4)),
                ("0A 00 04 00 00", Commands.EnableEvents(0, 1 << 2)),
                ("0B 00 FB 00 00", Commands.DisableEvents(0, 1 << 2)),
            },
            each => Assert.Equal(each.Hex, each.Block.ToString())
        );

    [Theory]
    [InlineData(23, 0, "17 00 00 00 00", "17 00 69 00 00", 105)]
    [InlineData(1, 0, "01 01 00 00 00", "01 01 00 00 00", 0)]
    [InlineData(3, 0, "03 03 00 00 00", "03 03 00 FB 00", 0xFB)]
    [InlineData(7, 3, "07 04 03 00 00", "07 04 03 01 00", 1)]
    [InlineData(9, 2, "09 05 02 00 00", "09 05 02 80 C0", 515)]
    [InlineData(31, 1, "1F 06 01 00 00", "1F 06 01 12 34", 52)]
    [InlineData(45, 1, "2D 08 01 00 00", "2D 08 01 02 00", 2)]
    public void Known_queries_are_spelt_answered_and_understood_alike(
        int code,
        int subject,
        string query,
        string reply,
        int answer
    )
    {
        var asked = Queries.Of((Code)code, subject) with { B1 = Read(query).B1 };
        Assert.Equal(query, asked.ToString());
        Assert.True(Read(reply).IsReplyTo(asked));
        Assert.Equal(answer, Read(reply).Answer);

        _board.Adc.Volts[2] = 5.0 * 515 / 1023;
        _host.Ask("0200FB0000 1201000000 0803010000 2001003400 0A01010000");
        _board.QueueLength = 0;
        _board.Pins.Hold(8, true);
        _board.QueueLength = 96;
        _host.Expect(query, reply);
    }

    [Fact]
    public void Known_notifications_are_understood()
    {
        Assert.Equal(new DigitalEvent(0, 0xFB, 1 << 2), DigitalEvent.From(Read("0A 00 FB 04 00")));
        Assert.Equal(new AnalogEvent(1, 2, IsHigh: true, 257, 515), AnalogEvent.From(Read("0E 8A 40 80 C1")));
        Assert.Equal(new CounterEvent(1, IsThreshold: false, 1), CounterEvent.From(Read("22 01 00 01 00")));
        Assert.All(["0A00FB0400", "0E8A4080C1", "2201000100", "1900000000"], hex => Assert.True(Read(hex).IsNotification));
    }

    [Fact]
    public void Digital_events_go_only_to_a_connection_that_wants_them()
    {
        var other = new Probe(_board, _host);
        _host.Ask("0200FF0000 0A00040000");
        _board.Pins.Hold(2, false);
        _host.Expect("", "0A 00 FB 04 00").Expect("0B 00 FB 00 00", "");
        _board.Pins.Hold(2, null);
        Assert.Equal("", _host.Ask("") + other.Ask(""));
    }

    [Fact]
    public void An_analog_event_fires_at_its_marks_and_not_between_them()
    {
        _board.Adc.Volts[2] = 5.0 * 257 / 1023;
        _host.Expect("1201000000 0803010000 0900020000", "0900020000").Ask("0E0A407000 0A05040000");
        _board.Adc.Volts[2] = 5.0 * 515 / 1023;
        _host.Expect("", "0E 8A 40 80 C1");
        _board.Adc.Volts[2] = 5.0 * 300 / 1023;
        _host.Expect("", "").Expect("0C 07 0A 00 00", "0C 07 0A 40 70");
    }

    [Fact]
    public void A_counter_rolls_over_past_its_threshold_unless_that_value_was_written()
    {
        _host.Ask("0200800000 0A06020000 2401000200 1E01010000");
        Pulse(7, 3);
        _host.Expect("", "22 01 00 01 00").Expect("2001000200", "");
        Pulse(7, 1);
        _host.Expect("1F00010000", "1F 00 01 12 03");
    }

    [Fact]
    public void Counter_0_tells_when_it_passes_its_threshold_not_when_it_meets_it()
    {
        _host.Ask("0200400000 0A07010000 2200000900 1E00020000");
        Pulse(6, 9);
        _host.Expect("", "");
        Pulse(6, 1);
        _host.Expect("", "22 00 01 01 00");
    }

    [Fact]
    public void Pwm_needs_an_output_pin_and_still_spikes_at_a_duty_of_0()
    {
        _host.Ask("2800630000 2C00001800 2601000000 2A00010000");
        Assert.Null(_board.Pins.DriveOf(20));
        _host.Ask("0602100100");
        Assert.Equal(0.25, _board.Pins.DriveOf(20));
        _host.Ask("2C00000000");
        Assert.Equal(0.01, _board.Pins.DriveOf(20));
    }

    [Fact]
    public void A_burst_works_only_on_an_output()
    {
        _host.Ask("1C01020103 0601FF0000 1C01020103");
        Assert.Equal(3, _board.Pins.RisingEdgesOf(10));
    }

    [Fact]
    public void A_reset_restores_the_defaults_and_cancels_the_events_of_every_connection()
    {
        var other = new Probe(_board, _host);
        other.Ask("0A00FF0000");
        _host.Ask("0601FF0000 0803010000 2800630000 1A00000000");
        _board.Pins.Hold(0, true);
        other.Expect("0500010000 0701030000 2702000000 1103000000", "0500010000 0701030000 2702FFFF00 1103000000");
    }

    [Fact]
    public void The_eeprom_ends_at_255_is_slow_and_outlasts_the_power()
    {
        _host.Link.Write(Rack.Bytes("30FE010203 2E00FE0000"));
        Assert.Empty(_host.Wait(17.Ms()));
        _host.Expect("", "2E00FE0102");
        _board.Restart();
        new Probe(_board, _host).Expect("2E00FF0000 2E01000000", "2E00FF0200 2E0100FFFF");
    }

    [Fact]
    public void A_heartbeat_comes_every_four_or_five_minutes()
    {
        Assert.Empty(_host.Wait(240.Seconds()));
        Assert.Equal("1900000000", Rack.Hex(_host.Wait(60.Seconds())));
    }

    [Fact]
    public void A_sixth_host_is_hung_up_on() =>
        Assert.Equal([true, true, true, true, false], Enumerable.Range(0, 5).Select(_ => new Probe(_board, _host).Link.IsOpen));

    [Theory]
    [InlineData("0D00000000")]
    [InlineData("0606010000")]
    [InlineData("1202000000")]
    [InlineData("2800300000")]
    [InlineData("0E00404000")]
    [InlineData("0300080000")]
    public void A_bad_block_gets_silence_and_is_noted(string hex)
    {
        _host.Expect(hex + "0107000000", "0107000000");
        Assert.Single(_board.Abuses);
    }

    [Fact]
    public void Any_bytes_in_any_pieces_give_the_same_blocks() => Arbitrary.ForSeeds(200, random =>
        {
            var (bytes, reader, blocks) = (random.Bytes(200), new BlockReader(), new List<string>());
            foreach (var piece in random.Split(bytes))
            {
                for (ReadOnlySpan<byte> rest = piece; reader.TryRead(ref rest, out var block);)
                {
                    blocks.Add(block.ToString().Replace(" ", ""));
                }
            }

            Assert.Equal(bytes.Chunk(5).Where(five => five.Length == 5).Select(five => Rack.Hex(five)), blocks);
        });

    private static Block Read(string hex)
    {
        ReadOnlySpan<byte> bytes = Rack.Bytes(hex);
        Assert.True(new BlockReader().TryRead(ref bytes, out var block));
        return block;
    }

    private void Pulse(int pin, int times)
    {
        for (var edge = 0; edge < 2 * times; edge++)
        {
            _board.Pins.Hold(pin, edge % 2 == 0 ? false : null);
        }
    }
}
