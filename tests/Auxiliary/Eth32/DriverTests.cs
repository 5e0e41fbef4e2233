using Backbox.Platforms.Eth32.Driver;
using Backbox.Platforms.Eth32.Emulator;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Tests.Auxiliary.Eth32;

public class DriverTests
{
    private const string Yaml = """
        platforms:
          box: { type: eth32, host: 127.0.0.1, invert: [1-1, 0-1, 2-5], reference: 2.56v, analog_pins: [5], thresholds: [50%, 25%] }
        lighting: { gamma: 1 }
        switches:
          door:  { at: box-0-0 }
          beam:  { at: box-0-1 }
          key:   { at: box-4-0 }
          light: { at: box-a1 }
        outputs:
          horn:  { at: box-1-0 }
          relay: { at: box-1-1 }
          fan:   { at: box-2-4, pwm: true }
        lights:
          glow: { at: box-2-5, type: lamp }
          row:  { at: box-1-6, type: lamp, count: 3 }
          led:  { at: box-led1, type: lamp }
        analogs:  { knob: { at: box-0 } }
        counters: { wide: { at: box-0 }, narrow: { at: box-1 } }
        """;

    [Fact]
    public void It_asks_for_the_product_first_and_writes_nothing_to_another()
    {
        using var table = Rack.Build(Yaml);
        var writes = table.Writes();
        table.Device<EmulatedEth32>().Product = 106;
        Assert.Contains("is not an ETH32", Assert.Single(table.Wait(10.Seconds()).Log));
        Assert.All(writes, write => Assert.Equal("1700000000", Rack.Hex(write)));
    }

    [Fact]
    public void It_writes_levels_then_directions_then_subscribes_then_reads()
    {
        using var table = Rack.Build(Specimen.Io("type: eth32, host: 127.0.0.1, invert: 1-3", "1-3", "0-2"));
        var writes = table.Writes();
        table.AwaitBoxes();
        var blocks = writes.SelectMany(write => write.Chunk(5)).Select(block => block[0] == 3 ? "read" : Rack.Hex(block));
        string[] order = ["0F01080000", "0601080100", "0A00040000", "read"];
        Assert.Equal(order, blocks.Where(order.Contains));
    }

    [Fact]
    public void It_leaves_alone_the_pins_that_are_not_the_machines()
    {
        using var table = Rack.Build(Yaml);
        var pins = table.Device<EmulatedEth32>().Pins;
        (pins.Directions, pins.Values) = (pins.Directions | (1UL << 12), 1UL << 12);
        table.AwaitBoxes().Set("horn", 1).Wait(1.Seconds()).Stop();
        Assert.Equal(1, pins.DriveOf(12));
    }

    [Fact]
    public void A_switch_pin_that_was_left_as_an_output_is_let_go_before_its_pull_up_is_set()
    {
        using var table = Rack.Build(Yaml).Close("door");
        table.Device<EmulatedEth32>().Pins.Directions |= 1;
        Assert.True(table.AwaitBoxes().Machine.Switches["door"].IsActive);
        Assert.Empty(table.Simulation.Hardware.Abuses);
    }

    [Fact]
    public void An_inverted_output_is_low_only_while_it_is_on()
    {
        using var table = Rack.Start(Yaml);
        var pins = table.Device<EmulatedEth32>().Pins;
        Assert.Equal(1, pins.DriveOf(9));
        table.Set("relay", 1).Wait(1.Ms());
        Assert.Equal(0, pins.DriveOf(9));
        table.Stop();
        Assert.Equal(1, pins.DriveOf(9));
    }

    [Fact]
    public void Pwm_dims_and_off_has_no_spike()
    {
        using var table = Rack.Start(Yaml);
        Assert.All([0.25, 0.7, 1, 0.001, 0], level =>
            Assert.Equal(level, table.Set("fan", level).Wait(1.Ms()).Level("fan"), 0.0003)
        );
        Assert.Equal(0, table.Level("fan"));
    }

    [Fact]
    public void A_light_dims_on_a_pwm_pin_and_is_on_or_off_elsewhere()
    {
        using var table = Rack.Start(Yaml);
        var layer = table.Machine.Lights.CreateLayer(0);
        table.Machine.Lights.All.ToList().ForEach(light => layer.Set(light, new Colour(64, 0, 0)));
        Assert.Equal(new Colour(64, 64, 64), table.Wait(5.Ms()).Light("glow"));
        Assert.All([table.Light("row", 1), table.Light("row", 3), table.Light("led")], colour =>
            Assert.Equal(Colour.White, colour)
        );
        Assert.Equal(1, table.Device<EmulatedEth32>().Pins.DriveOf(16));
    }

    [Fact]
    public void A_bouncing_contact_is_one_hit_and_a_spike_is_none()
    {
        using var table = Rack.Start(Yaml);
        var changes = table.Changes();
        table.Close("door").Wait(1.Ms()).Open("door").Wait(20.Ms());
        table.Close("door").Wait(1.Ms()).Open("door").Wait(1.Ms()).Close("door").Wait(6.Ms());
        Assert.Equal(["+door"], changes);
    }

    [Fact]
    public void Inverted_polled_and_analog_switches_all_work()
    {
        using var table = Rack.Start(Yaml);
        var changes = table.Changes();
        Assert.DoesNotContain(table.Machine.Switches, each => each.IsActive);
        table.Hit("beam").Hit("key").Hit("light");
        Assert.Equal(["+beam", "-beam", "+key", "-key", "+light", "-light"], changes);
    }

    [Fact]
    public void An_analog_switch_has_hysteresis_round_its_threshold()
    {
        using var table = Rack.Start(Yaml);
        var states = new[] { 0.25, 0.27, 0.25, 0.23 }.Select(share =>
        {
            table.Device<EmulatedEth32>().Adc.Volts[1] = 2.56 * share;
            return table.Wait(7.Ms()).Machine.Switches["light"].IsActive;
        });
        Assert.Equal([false, true, true, false], states);
    }

    [Fact]
    public void An_analog_reads_its_assigned_pin_against_the_chosen_reference()
    {
        using var table = Rack.Start(Yaml);
        table.Device<EmulatedEth32>().Adc.Volts[5] = 1.28;
        Assert.Equal(0.5, table.Wait(25.Ms()).Machine.Analogs["knob"].Value, 0.001);
    }

    [Fact]
    public void The_first_analog_reading_waits_for_the_converter()
    {
        using var table = Rack.Build(Yaml).Turn("knob", 1).Close("light");
        var changes = table.Changes();
        table.Machine.Analogs["knob"].Changed += knob => changes.Add($"{knob.Value}");
        Assert.True(table.AwaitBoxes().Machine.Switches["light"].IsActive);
        Assert.Equal(["1"], changes);
    }

    [Theory]
    [InlineData("narrow", 256)]
    [InlineData("narrow", 1000)]
    [InlineData("wide", 70_000)]
    public void A_counter_misses_nothing_however_often_it_wraps_between_readings(string counter, int pulses)
    {
        using var table = Rack.Start(Yaml);
        table.Spin(counter, 200).Wait(30.Ms()).Spin(counter, pulses).Wait(30.Ms()).Spin(counter, 100).Wait(30.Ms());
        Assert.Equal(pulses + 300, table.Machine.Counters[counter].Count);
    }

    [Fact]
    public void A_rollover_event_that_comes_after_its_reading_is_not_counted_again()
    {
        var track = new CounterTrack(255);
        Assert.Equal([250, 10], [track.Read(250), track.Read(4)]);
        track.NoteRollovers(1);
        Assert.Equal(1, track.Read(5));
    }

    [Fact]
    public void When_the_board_has_dropped_events_its_ports_are_read_again()
    {
        using var table = Rack.Start(Specimen.Io("type: eth32, host: 127.0.0.1", "1-3", "0-2"));
        table.Device<EmulatedEth32>().QueueLength = 0;
        table.Close("door").Device<EmulatedEth32>().QueueLength = 96;
        Assert.False(table.Wait(100.Ms()).Machine.Switches["door"].IsActive);
        Assert.True(table.Wait(200.Ms()).Machine.Switches["door"].IsActive);
        Assert.Contains("had to drop events", table.Log[^1]);
    }

    [Fact]
    public void Dropped_replies_are_timed_out_without_losing_the_board()
    {
        using var table = Rack.Start(Yaml);
        table.Device<EmulatedEth32>().QueueLength = 0;
        table.Close("door").Wait(500.Ms()).Device<EmulatedEth32>().QueueLength = 96;
        Assert.True(table.Wait(500.Ms()).Machine.Switches["door"].IsActive);
        Assert.Equal(0, table.Board().Losses);
    }

    [Fact]
    public void A_reset_by_another_host_is_undone_and_invents_no_input()
    {
        using var table = Rack.Start(Yaml).Set("horn", 1).Set("fan", 0.5).Turn("knob", 0.5).Spin("narrow", 100).Wait(100.Ms());
        var changes = table.Changes();
        table.Machine.Analogs["knob"].Changed += knob => changes.Add($"{knob.Value}");
        table.Device<EmulatedEth32>().ResetConfiguration();
        table.Wait(300.Ms()).Hit("door");
        Assert.Equal(
            (1, 0.5, 100L, 1),
            (table.Level("horn"), table.Level("fan"), table.Machine.Counters["narrow"].Count, table.Board().Restarts)
        );
        Assert.Equal(["+door", "-door"], changes);
    }

    [Fact]
    public void A_stream_that_is_out_of_step_is_dropped_and_opened_again()
    {
        using var table = Rack.Start(Yaml);
        table.Cable("box").InjectToHost([0x03]);
        Assert.Contains("make no sense", table.WaitUntil(() => !table.Board().IsReady).Board().Status);
        Assert.True(table.AwaitBoxes().Close("door").Wait(10.Ms()).Machine.Switches["door"].IsActive);
    }

    [Fact]
    public void Heartbeats_and_replies_in_single_bytes_are_taken_and_the_eeprom_is_never_written()
    {
        using var table = Rack.Build(Specimen.Io("type: eth32, host: 127.0.0.1", "1-3", "0-2"));
        var (writes, cable) = (table.Writes(), table.Cable("box"));
        cable.ToHost = sent =>
        {
            for (var i = 0; i < sent.Length - 1; i++)
            {
                cable.InjectToHost(sent.Slice(i, 1));
            }

            return sent[^1..];
        };
        Assert.Equal(0, table.AwaitBoxes().Wait(300.Seconds()).Board().Errors);
        Assert.DoesNotContain(writes.SelectMany(write => write.Chunk(5)), block => (Code)block[0] >= Code.SetEepromByte);
    }
}
