using System.Text;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Rhio10.Emulator;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Tests.Auxiliary.Rhio10;

public class DriverTests
{
    private const string Yaml = """
        platforms:
          box: { type: rhio10, host: 127.0.0.1, keep: [10], reference: 2.56v, thresholds: 25% }
        outputs:  { topper: { at: box-3 } }
        switches: { door: { at: box-12 }, beam: { at: box-a2 } }
        analogs:  { knob: { at: box-1 } }
        """;

    private static readonly string Plain = Specimen.Io("type: rhio10, host: 127.0.0.1", "3", "1");

    [Fact]
    public void Recovery_is_turned_off_for_the_machines_relays_alone_and_stored_only_once()
    {
        using var table = Rack.Start(Yaml).Set("topper", 1).Wait(50.Ms());
        var (unit, stores) = (Unit(table), Unit(table).Stores);
        Assert.Equal((0b11_1111_1011UL, false), (unit.Ports.Recovery, unit.IsSetting));
        table.Cable("box").Unplug();
        unit.Restart();
        Assert.Equal(0, table.Wait(1.Seconds()).Level("topper"));
        table.Cable("box").Plug();
        Assert.Equal((1, stores), (table.AwaitBoxes().Level("topper"), unit.Stores));
    }

    [Fact]
    public void Every_relay_but_the_kept_ones_is_written_on_connecting()
    {
        using var table = Rack.Build(Yaml);
        Unit(table).Ports.Command(new RelayCommand(Wire.AllRelays, Wire.AllRelays));
        table.AwaitBoxes().Stop();
        Assert.Equal([.. new bool[9], true], Unit(table).Ports.Relays.Select(relay => relay.IsClosed));
        Assert.True(table.Board().IsConfirmedOff);
    }

    [Fact]
    public void Disabled_ports_are_enabled_and_an_input_that_was_closed_all_along_is_no_hit()
    {
        using var table = Rack.Build(Yaml).Close("door").Set("topper", 1);
        var changes = table.Changes();
        Unit(table).Ports.Settings = new PortSettings(0b1, Reference.FiveVolts, 0, 0);
        Assert.Equal((1, true), (table.AwaitBoxes().Level("topper"), table.Machine.Switches["door"].IsActive));
        Assert.Equal(new PortSettings(0b10, Reference.Internal, 1 << 11, 1 << 2), Unit(table).Ports.Settings);
        Assert.Empty(changes);
    }

    [Fact]
    public void A_level_is_polled_and_a_switch_mode_channel_reports_by_itself()
    {
        using var table = Rack.Start(Yaml);
        var ports = Unit(table).Ports;
        ports.Volts[0] = 1.28;
        Assert.Equal(0.5, table.Wait(220.Ms()).Machine.Analogs["knob"].Value, 0.001);
        var states = new[] { 260, 270, 252, 240 }.Select(level =>
        {
            ports.Volts[1] = 2.56 * level / 1023;
            return table.Wait(15.Ms()).Machine.Switches["beam"].IsActive;
        });
        Assert.Equal([false, true, true, false], states);
    }

    [Theory]
    [InlineData(false, true, true, false)]
    [InlineData(true, true, true, false)]
    [InlineData(true, false, true, false)]
    [InlineData(false, true, true, true)]
    [InlineData(false, true, false, false)]
    [InlineData(false, true, false, true)]
    [InlineData(true, false, false, true)]
    [InlineData(true, true, false, true)]
    public void It_copes_with_every_reading_of_the_manual(bool isOlder, bool naks, bool answersWhileSetting, bool isLeftSetting)
    {
        foreach (var isOnlyStopping in new[] { false, true })
        {
            using var table = Rack.Build(Yaml).Set("topper", 1);
            var unit = Unit(table);
            unit.Ports.Command(new RelayCommand(1, 1));
            (unit.Checksum, unit.NaksBadFrames) = (isOlder ? Checksum.FromLength : Checksum.FromColon, naks);
            (unit.AnswersInSettingMode, unit.IsSetting) = (answersWhileSetting, isLeftSetting);
            Assert.True(isOnlyStopping || (table.AwaitBoxes().Level("topper") == 1 && unit.Ports.Recovery == 0b11_1111_1011));
            table.Stop();
            Assert.True(table.Wait(20.Ms()).Board().IsConfirmedOff, table.Board().Status);
            Assert.False(unit.IsSetting || unit.Ports.Relays.Any(relay => relay.IsClosed));
        }
    }

    [Fact]
    public void An_unasked_report_does_not_pass_for_proof_of_the_checksum()
    {
        using var table = Rack.Build(Plain);
        (Unit(table).Checksum, Unit(table).NaksBadFrames) = (Checksum.FromLength, false);
        table.Wait(1.Seconds()).Close("door").AwaitBoxes().Set("load", 1);
        Assert.Equal(1, table.Wait(30.Ms()).Level("load"));
    }

    [Fact]
    public void A_refused_write_is_sent_again_at_once_and_an_unanswered_one_after_five_seconds()
    {
        using var table = Rack.Start(Plain);
        table.Cable("box").ToDevice = Once(sent => [.. sent[..8], (byte)'x', .. sent[9..]]);
        Assert.Equal(1, table.Set("load", 1).Wait(40.Ms()).Level("load"));
        table.Cable("box").ToDevice = Once(_ => []);
        Assert.Equal(1, table.Set("load", 0).Wait(4900.Ms()).Level("load"));
        Assert.Equal(0, table.Wait(200.Ms()).Level("load"));
        Assert.True(table.Board().IsReady);
    }

    [Fact]
    public void A_report_that_comes_in_place_of_a_reply_does_not_confirm_the_write()
    {
        using var table = Rack.Start(Plain);
        table.Cable("box").ToDevice = Once(_ => []);
        Assert.Equal(1, table.Set("load", 1).Close("door").Wait(500.Ms()).Level("load"));
    }

    [Fact]
    public void A_stop_at_any_moment_leaves_it_out_of_setting_mode()
    {
        for (var ms = 0; ms < 160; ms += 5)
        {
            using var table = Rack.Build(Yaml);
            table.Wait(ms.Ms()).Stop();
            Assert.False(Unit(table.Wait(50.Ms())).IsSetting, $"after {ms} ms");
        }
    }

    [Fact]
    public void A_stored_delay_is_warned_of_and_its_all_off_is_not_called_confirmed()
    {
        using var table = Rack.Build(Yaml);
        var relay = Unit(table).Ports.Relays[2];
        (relay.Timing, relay.Condition) = (new Timing(0, 600), ("!I1", Condition.Parse("!I1", 2)!));
        table.AwaitBoxes().Set("topper", 1).Wait(50.Ms()).Stop();
        Assert.Single(table.Log, line => line.Contains("relay 3 turns off 60s late"));
        Assert.Single(table.Log, line => line.Contains("relay 3 has a run condition"));
        Assert.False(table.Board().IsConfirmedOff);
        Assert.Contains("relay 3 is still on", table.Board().Status);
    }

    [Fact]
    public void It_is_polled_every_two_seconds_so_that_it_never_hangs_up()
    {
        using var table = Rack.Start(Plain);
        var writes = table.Writes();
        Assert.Equal(0, table.Wait(1000.Seconds()).Board().Losses);
        Assert.Equal(Enumerable.Repeat(":030300A\r\n", 500), writes.Select(Encoding.ASCII.GetString));
    }

    [Fact]
    public void While_a_dead_connection_blocks_it_that_is_said_once_and_it_is_tried_until_it_lets_go()
    {
        using var table = Rack.Build(Plain);
        Unit(table).IdleTimeout = 30.Seconds();
        Unit(table).Accept(MemoryLink.CreatePair("dead").Device);
        Assert.Contains("no other host is connected", Assert.Single(table.Wait(29.Seconds()).Log));
        table.WaitUntil(() => table.Board().IsReady, 4.Seconds());
    }

    [Fact]
    public void With_host_and_listen_either_side_may_connect()
    {
        using var table = Rack.Start(Specimen.Io("type: rhio10, host: 127.0.0.1, listen: 7001", "3", "1")).Set("load", 1);
        table.Cable("box").Unplug();
        table.Cable("box").Endpoint = new TcpListenEndpoint("0.0.0.0", 7001, "127.0.0.1");
        table.Wait(1.Seconds()).Cable("box").Plug();
        Assert.Equal("Rhio10 at 0.0.0.0:7001", table.AwaitBoxes().Board().Status);
        Assert.Equal(1, table.Level("load"));
    }

    private static EmulatedRhio10 Unit(Table table) => table.Device<EmulatedRhio10>();

    private static Tap Once(Func<byte[], byte[]> damage)
    {
        var count = 0;
        return sent => count++ == 0 ? damage(sent.ToArray()) : sent;
    }
}
