using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Bh32.Emulator;
using Backbox.Platforms.Bh32.Setup;

namespace Backbox.Tests.Auxiliary.Bh32;

public class DriverTests
{
    private static readonly string Yaml = new Specimen("bh32").Yaml;

    [Fact]
    public void It_writes_its_outputs_first_and_in_play_sends_only_what_is_harmless()
    {
        using var table = Rack.Build(Yaml);
        var writes = table.Writes();
        table.AwaitBoxes().Set("load", 1).Hit("door").Wait(5.Seconds()).Stop();
        Assert.Equal("55AB00010001000300000000" + "00000000", Rack.Hex(writes[0]));
        Assert.Equal([0, 3, 9, 11], writes.Select(write => (int)write[7]).Distinct().Order());
        Assert.False(Unit(table).SendsEvents);
    }

    [Fact]
    public void Lost_repeated_and_late_datagrams_end_in_the_right_state() => Arbitrary.ForSeeds(25, random =>
        {
            using var table = Rack.Start(Yaml);
            table.Cable("box").ToDevice = Mangle(random);
            table.Cable("box").ToHost = Mangle(random);
            for (var move = 0; move < 10; move++)
            {
                var (level, isClosed) = (random.Next(2), random.Next(2) == 0);
                table.Simulation.Hardware.SetActive(0, isClosed);
                table
                    .Set("load", level)
                    .WaitUntil(
                        () => table.Level("load") == level && table.Machine.Switches["door"].IsActive == isClosed,
                        2.Seconds()
                    );
                table.Wait(random.Next(100).Ms());
            }

            table.Set("load", 1).Wait(random.Next(10).Ms()).Stop();
            Assert.False(table.Board().IsConfirmedOff && table.Level("load") != 0);
        });

    [Fact]
    public void An_old_event_that_comes_late_is_no_hit()
    {
        using var table = Rack.Start(Yaml);
        var changes = table.Changes();
        table.Cable("box").InjectToHost(Rack.Bytes("55AB0001 0001 00 8C FFFFFFFF 00000001"));
        table.Wait(1.Seconds());
        Assert.Empty(changes);
    }

    [Fact]
    public void A_lost_event_is_made_up_for_by_the_next_poll()
    {
        using var table = Rack.Start(Yaml);
        table.Cable("box").ToHost = sent => sent[7] == 0x8C ? [] : sent;
        Assert.True(table.Close("door").Wait(120.Ms()).Machine.Switches["door"].IsActive);
    }

    [Fact]
    public void After_a_restart_too_quick_to_miss_it_gets_its_outputs_and_its_subscription_again()
    {
        using var table = Rack.Start(Yaml).Set("load", 1).Wait(50.Ms());
        table.Device<EmulatedBh32>().Restart();
        Assert.Equal(1, table.Wait(120.Ms()).Level("load"));
        Assert.True(Unit(table.Wait(1.Seconds())).SendsEvents);
    }

    [Theory]
    [InlineData("55AB0001 0002 00 8C FFFFFFFF 00000001")]
    [InlineData("55AB0001 0001 00 0C FFFFFFFF 00000001")]
    [InlineData("55AB0001 0001 00 FD FFFFFFFF 00000001")]
    [InlineData("55AB0011 0001 00 8C FFFFFFFF 00000001")]
    [InlineData("55AB0001 0001 00 8C FFFFFFFF 0001")]
    public void Other_units_requests_unknown_messages_and_stubs_are_skipped(string hex)
    {
        using var table = Rack.Start(Yaml.Replace("type: bh32", "type: bh32, debounce: 0"));
        var changes = table.Changes();
        table.Cable("box").InjectToHost(Rack.Bytes(hex));
        Assert.True(table.Wait(50.Ms()).Board().IsReady);
        Assert.Empty(changes);
    }

    [Fact]
    public void Several_units_have_their_own_numbers_banks_and_inversions()
    {
        using var table = Rack.Start(
            """
            platforms:
              box:   { type: bh32, host: 127.0.0.1, unit: 0 }
              other: { type: bh32, host: 127.0.0.2, unit: 2, output_banks: [c], invert: [c2, a1] }
            outputs:  { one: { at: box-b8 }, two: { at: other-c1 }, three: { at: other-C2 } }
            switches: { beam: { at: other-a1 } }
            """
        );
        table.Set("one", 1).Set("two", 1).Wait(20.Ms());
        Assert.Equal((0x00800000u, 0x01000300u), (Unit(table).State, table.Device<EmulatedBh32>("other").Units[0].State));
        Assert.False(table.Machine.Switches["beam"].IsActive);
    }

    [Fact]
    public void A_bank_that_is_really_an_input_is_reported_once_and_not_hammered()
    {
        using var table = Rack.Start(Yaml);
        Unit(table).OutputBits = 0x00FF0000;
        var writes = table.Set("load", 1).Wait(1.Seconds()).Writes();
        Assert.Single(table.Wait(10.Seconds()).Log, line => line.Contains("writes to a1 have no effect"));
        Assert.InRange(writes.Count, 1, 120);
    }

    [Fact]
    public void A_pin_with_no_switch_on_it_is_named_when_it_changes()
    {
        using var table = Rack.Start(Yaml);
        var spares = new List<string>();
        table.Machine.SpareInputChanged += (address, closed) => spares.Add($"{address} {closed}");
        Unit(table).SetInput(9, true);
        table.Wait(50.Ms());
        Assert.Equal(["box-c2 True"], spares);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_tool_finds_the_unit_and_works_every_message(bool isSerial)
    {
        var device = new EmulatedBh32(isSerial, 5);
        var (desk, unit) = (
            new Desk(device, isSerial ? new SerialEndpoint("box", 115200) : new UdpEndpoint("box", 22022)),
            device.Units[0]
        );
        var tool = new Bh32Tool(desk.Open(), unit: null);
        Assert.Equal("active: b2", tool.SetPin(9, true));
        Assert.Contains("its bank is an input", Assert.Throws<BoxException>(() => tool.SetPin(24, true)).Message);
        Assert.Equal("clock: 5.000s", tool.Clock(5.Seconds()));

        desk.After(100.Ms(), () => unit.SetInput(0, true));
        desk.After(350.Ms(), () => unit.SetInput(0, false));
        Assert.EndsWith(", 250ms later", tool.Track(24, 1.Seconds()).ElementAt(2));
        desk.After(500.Ms(), () => unit.SetInput(8, true));
        Assert.Equal(["active: b2", "c1 on"], tool.Watch(1.Seconds(), 100.Ms()));
        Assert.False(unit.SendsEvents);

        Assert.Equal("RZ processor: 10.1.0.100", tool.Pair("10.1.0.100").Apply());
        Assert.Equal("RZ processor: none", tool.Pair(null).Apply());
        Assert.Equal("RZ processor: TDT_UDP_1", tool.Pair("TDT_UDP_1").Apply());
        tool.SetBaud(9600).Apply();
        desk.After(3.Seconds(), unit.PressButton);
        tool.Renumber(2, 60.Seconds()).Apply();
        tool.ResetToDefaults().Apply();
        tool.Restart();
        Assert.Equal([$"BH32 unit 2 at {desk.Cable.Endpoint}, firmware 3", "active: c1"], tool.Info().Take(2));
        Assert.StartsWith("settings: 9600 baud", tool.Info().ElementAt(2));
        Assert.Empty(device.Abuses);
    }

    [Fact]
    public void Ctrl_c_in_a_watch_still_ends_the_events()
    {
        var device = new EmulatedBh32(isSerial: false, 1);
        var desk = new Desk(device, new UdpEndpoint("box", 22022));
        desk.After(1.Seconds(), () => desk.IsCancelled = true);
        Assert.Throws<OperationCanceledException>(() => new Bh32Tool(desk.Open(), 1).Watch(Time.Never, 100.Ms()).ToList());
        Assert.False(device.Units[0].SendsEvents);
    }

    private static EmulatedUnit Unit(Table table) => table.Device<EmulatedBh32>().Units[0];

    /// <summary>Drops some datagrams, and puts an earlier one in the place of others.</summary>
    private static Platforms.Links.Memory.Tap Mangle(Random random)
    {
        var earlier = new List<byte[]>();
        return sent =>
        {
            earlier.Add(sent.ToArray());
            return random.Next(10) switch
            {
                < 2 => [],
                2 => earlier[^random.Next(1, Math.Min(3, earlier.Count) + 1)],
                _ => sent,
            };
        };
    }
}
