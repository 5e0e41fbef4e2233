using Backbox.Controller.Hardware.Links;

namespace Backbox.Tests.Opp.Driver;

public class FaultTests
{
    private const string TwoBoards = """
        platforms:
          0: { type: opp, board: cobrapin_0 }
          1: { type: opp, board: cobrapin_1 }
        switches: { button: { at: 0-0-8 }, far: { at: 1-0-40 } }
        coils:
          flipper: { at: 0-0-0, pulse: 30ms, hold_power: 25% }
          magnet:  { at: 0-0-4, hold_power: 50% }
          kicker:  { at: 1-0-4, pulse: 40ms }
        lights: { strip: { at: 1-0-0, count: 100 } }
        flippers: { left: { button: button, coil: flipper } }
        """;

    public static TheoryData<string> Families => Machines.Families;

    [Fact]
    public void Losing_one_board_turns_the_other_off_and_play_resumes_when_it_returns_under_another_name()
    {
        using var table = Table.Start(TwoBoards).Arm();
        table.Machine.Coils["magnet"].Hold();
        table.Machine.Lights.CreateLayer(0).Set(table.LightNamed("strip", 70), Colour.White);
        table.Close("button").Wait(12.Seconds());

        table.Cable("1").Unplug();
        Assert.Equal(0, table.Wait(5.Ms()).MeasurePower("magnet", 1.Seconds()) + table.MeasurePower("flipper", 1.Seconds()));
        Assert.Single(table.Log, line =>
            line.StartsWith("platform \"1\": emulated port 1 has gone away", StringComparison.Ordinal)
        );
        Assert.NotNull(table.Machine.Coils["kicker"].Pulse());

        table.Card("1").Restart();
        table.Cable("1").Endpoint = new SerialEndpoint("ttyACM7", 115200);
        table.Cable("1").Plug();
        table.Open("button").WaitUntil(() => table.Machine.IsReady, 500.Ms()).Wait(100.Ms());

        Assert.True(table.Close("button").Wait(10.Ms()).Coil("flipper").IsDriven);
        Assert.True(table.Coil("magnet").IsDriven);
        Assert.Equal(Colour.White, table.Light("strip", 70));
        Assert.Equal((0, 1), (table.Coil("kicker").Kicks, table.Machine.Boards[1].Losses));
        Assert.Contains("ttyACM7", table.Log[^1]);
    }

    [Fact]
    public void A_pulse_that_was_waiting_when_another_board_was_lost_never_fires()
    {
        using var table = Table.Start(TwoBoards).Arm();

        table.Machine.Coils["flipper"].Pulse();
        table.Wait(5.Ms()).Cable("1").Unplug();
        table.Wait(100.Ms()).Cable("1").Plug();

        Assert.Equal(0, table.Connect().Wait(1.Seconds()).Coil("flipper").Kicks);
    }

    [Fact]
    public void A_loop_that_wakes_late_as_the_search_for_ports_ends_does_not_spin_from_then_on()
    {
        using var table = Table.Start(TwoBoards).Wait(9700.Ms());
        var (connector, now) = (table.Simulation.Connector, table.Now + 350.Ms());

        for (var step = 0; step < 10; step++, now += 1.Ms())
        {
            connector.Step(now);
            Assert.InRange(table.Machine.Step(now), now, now + 100.Ms());
        }

        Assert.True(table.Machine.IsReady);
    }

    [Fact]
    public void A_switch_that_changed_while_its_board_was_away_is_told_on_its_return()
    {
        using var table = Table.Start(TwoBoards).Close("far").Wait(50.Ms());
        var changes = table.RecordSwitches();

        table.Cable("1").Unplug();
        table.Open("far").Wait(1.Seconds()).Cable("1").Plug();
        table.Connect();

        Assert.Equal(["-far"], changes);
    }

    [Theory]
    [MemberData(nameof(Machines.Firmwares), MemberType = typeof(Machines))]
    public void A_card_that_restarts_after_a_pulse_gets_its_rules_and_lights_back_and_the_coil_is_named(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        var changes = table.RecordSwitches();
        table.Machine.Lights.CreateLayer(0).Set(table.LightNamed("lamp", 3), Colour.White);
        table.Machine.Coils["kicker"].Pulse();

        table.Wait(10.Ms()).Card().Restart();
        table.Wait(1.Seconds());

        Assert.Empty(changes);
        Assert.Matches(
            "card 0 on ttyA has restarted.*last coil to fire was \"kicker\", [123].ms earlier",
            Assert.Single(table.Log, line => line.Contains("last coil"))
        );
        Assert.Equal(1, table.Machine.Boards[0].Restarts);
        Assert.Equal((Colour.White, Colour.Off), (table.Light("lamp", 3), table.Light("lamp", 4)));
        Assert.InRange(table.Close("button").Wait(50.Ms()).MeasurePower("flipper", 1.Seconds()), 0.2, 0.252);
    }

    [Fact]
    public void A_restart_in_the_middle_of_a_chain_is_seen_even_if_that_card_is_unused()
    {
        using var table = Table.Start(
            "platforms: { 0: { type: opp, port: ttyA } }\nswitches: { near: { at: 0-0-1 }, far: { at: 0-2-1 } }"
        );
        var changes = table.RecordSwitches();

        table.Card(card: 1).Restart();
        table.Wait(1.Seconds()).Hit("far");

        Assert.Equal(["+far", "-far"], changes);
        Assert.Single(table.Log, line => line.Contains("card 1 on ttyA has restarted"));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_chain_that_stops_answering_is_told_to_let_go_in_case_it_still_hears(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        table.Machine.Coils["magnet"].Hold();
        table.Close("button").Wait(100.Ms());

        table.Cable("0").ToHost = _ => [];

        Assert.Equal(0, table.Wait(700.Ms()).MeasurePower("magnet", 1.Seconds()) + table.MeasurePower("flipper", 1.Seconds()));
        Assert.Single(table.Log, line => line.Contains("have stopped answering"));
        table.Cable("0").ToHost = null;
        Assert.True(table.Connect().Coil("magnet").IsDriven);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void No_single_slip_in_a_reply_makes_a_switch_event_and_each_is_counted(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var (changes, board) = (table.RecordSwitches(), table.Machine.Boards[0]);
        var slips = Enumerable
            .Range(0, 8)
            .Select(bit => (Func<byte, byte[]>)(value => [(byte)(value ^ (1 << bit))]))
            .Concat(Enumerable.Range(0, 256).Select(extra => (Func<byte, byte[]>)(value => [(byte)extra, value])))
            .Append(_ => []);

        foreach (var (slip, place) in slips.SelectMany(slip => Enumerable.Range(0, 8).Select(place => (slip, place))))
        {
            var (errors, polls, seen) = (board.Errors, board.Polls, 0);
            table.WaitUntil(() => board.Polls > polls).Cable("0").ToHost = sent =>
                sent.ToArray().SelectMany(value => seen++ == place ? slip(value) : [value]).ToArray();
            table.WaitUntil(() => board.Errors > errors && board.Polls > polls + 3, 100.Ms());
        }

        Assert.Empty(changes);
        Assert.Single(table.Log, line => line.Contains("damaged or lost"));
        table.Hit("target");
        Assert.Equal(["+target", "-target"], changes);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void An_answer_from_a_card_that_is_not_there_is_an_error_and_no_event(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var changes = table.RecordSwitches();

        table.Cable("0").InjectToHost([0x23, 0x08, 0, 0, 0, 0, 0xf6]);
        table.Wait(20.Ms()).Hit("target");

        Assert.Equal(1, table.Machine.Boards[0].Errors);
        Assert.Equal(["+target", "-target"], changes);
    }

    [Theory]
    [InlineData(0x01)]
    [InlineData(0x80)]
    [InlineData(0xff)]
    public void A_fade_with_a_damaged_length_cannot_swallow_the_disarming_of_a_flipper_for_long(byte length)
    {
        using var table = Table.Start(TwoBoards.Replace("1-0-0, count", "0-0-0, count")).Arm();
        table.ExpectsAbuse = true;
        table.Cable("0").ToDevice = sent => sent is [0x20, 0x40, ..] ? (byte[])[.. sent[..4], length, .. sent[5..]] : sent;
        table.Close("button").Wait(100.Ms()).Machine.Lights.CreateLayer(0).Set(table.LightNamed("strip", 3), Colour.White);
        table.Wait(2.Ms()).Cable("0").ToDevice = null;

        table.Machine.Flippers["left"].IsEnabled = false;

        Assert.Equal(0, table.Wait(250.Ms()).MeasurePower("flipper", 1.Seconds()));
        Assert.Equal((Colour.White, Colour.Off), (table.Light("strip", 3), table.Light("strip", 4)));
        Assert.Equal(0, table.Machine.Boards[0].Losses);
    }

    [Theory]
    [MemberData(nameof(Machines.Firmwares), MemberType = typeof(Machines))]
    public void A_short_pulse_whose_config_is_lost_runs_at_the_usual_length_and_does_not_freeze_on(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware).Replace("pulse: 15ms", "pulse: 45ms"));
        table.Cable("0").ToDevice = sent =>
            sent.IndexOf<byte>([0x20, 0x14, 4, 2, 3]) is >= 0 and var at
                ? (byte[])[.. sent[..(at + 6)], (byte)~sent[at + 6], .. sent[(at + 7)..]]
                : sent;

        table.Machine.Coils["kicker"].Pulse(3.Ms());

        Assert.InRange(table.Wait(2.Seconds()).OnTimeMs("kicker"), 3, 46);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_poll_that_noise_turns_into_input_settings_makes_no_phantom_switch(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var (changes, garble) = (table.RecordSwitches(), new Platforms.Opp.Protocol.FrameWriter());
        garble.ConfigureInputs(
            0,
            [.. Enumerable.Range(0, 32).Select(input => (Platforms.Opp.Protocol.InputMode)(input < 4 ? 1 : 0))]
        );
        table.Cable("0").ToDevice = _ =>
        {
            table.Cable("0").ToDevice = null;
            return garble.Written;
        };

        table.Wait(1.Seconds()).Hit("button");

        Assert.Equal(["+button", "-button"], changes);
    }

    [Fact]
    public void An_all_off_gets_through_even_if_noise_gives_the_card_another_address()
    {
        using var table = Table.Start(Machines.Small("1.0.0.0"));
        table.Cable("0").ToDevice = sent =>
        {
            var isFirstConfig = sent.IndexOf<byte>([0x20, 0x06]) >= 0;
            table.Cable("0").ToDevice = isFirstConfig ? null : table.Cable("0").ToDevice;
            return isFirstConfig ? (byte[])[0xf0, 0x20, 0xff, .. sent] : sent;
        };

        table.Machine.Stop();

        Assert.True(table.WaitUntil(() => table.Machine.IsStopped).Machine.Boards[0].IsConfirmedOff);
    }

    [Theory]
    [InlineData("1.0.0.0", 3)]
    [InlineData("1.0.0.4", 3)]
    [InlineData("1.0.0.4", 10)]
    public void A_hold_of_the_cards_own_that_is_damaged_on_its_way_comes_on_all_the_same(string firmware, int damagedByte)
    {
        using var table = Table.Start(Machines.Small(firmware));
        table.Cable("0").ToDevice = sent =>
        {
            table.Cable("0").ToDevice = null;
            return (byte[])[.. sent[..damagedByte], (byte)(sent[damagedByte] ^ 8), .. sent[(damagedByte + 1)..]];
        };

        table.Machine.Coils["magnet"].Hold();

        Assert.InRange(table.Wait(200.Ms()).MeasurePower("magnet", 1.Seconds()), 0.45, 0.5);
    }

    [Theory]
    [InlineData("1.0.0.4", 60)]
    [InlineData("1.0.0.4", 350)]
    [InlineData("2.3.0.5", 60)]
    [InlineData("2.3.0.5", 150)]
    [InlineData("2.3.0.5", 350)]
    public void Replies_that_come_late_are_still_used_and_no_second_poll_follows_an_unanswered_one(string firmware, int lateMs)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var (changes, held) = (table.RecordSwitches(), new List<byte>());
        table.Close("target").Cable("0").ToHost = sent =>
        {
            held.AddRange(sent);
            return [];
        };
        var writes = table.RecordWrites();

        table.Wait(lateMs.Ms()).Cable("0").ToHost = null;
        Assert.InRange(writes.Count(write => new[] { write }.Hex().Contains("20 08 a5")), 0, 1);
        table.Cable("0").InjectToHost([.. held]);
        table.Wait(300.Ms());

        Assert.Equal(["+target"], changes);
        Assert.Equal((0, 0), (table.Machine.Boards[0].Errors, table.Machine.Boards[0].Losses));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_port_that_is_busy_and_then_full_of_junk_connects_in_the_end_and_the_culprit_is_named(string firmware)
    {
        using var table = new Table(new MachineFolder(Machines.Small(firmware)));
        var random = new Random(4);
        table.Cable("0").Fault = new LinkFault(LinkFaultKind.Busy, "ttyA is busy");
        table.Wait(3.Seconds()).Cable("0").Fault = null;
        table.Cable("0").ToHost = _ => "AT+GCAP\r"u8.ToArray().Concat([(byte)random.Next(256)]).ToArray();

        table.Wait(6.Seconds()).Cable("0").ToHost = null;
        table.Connect();

        Assert.Single(table.Log, line => line.Contains("ttyA is busy"));
        Assert.Single(table.Log, line => line.Contains("ModemManager"));
    }

    [Fact]
    public void A_port_that_another_backbox_holds_stops_the_machine_and_names_the_holder()
    {
        using var table = new Table(new MachineFolder(Machines.Small("2.3.0.5")));
        table.Cable("0").Fault = new LinkFault(LinkFaultKind.Taken, "ttyA is in use by process 42") { HolderId = 42 };

        table.WaitUntil(() => table.Machine.IsStopped, 2.Seconds());

        Assert.Equal(
            ("platform \"0\": ttyA is in use by process 42", 42),
            (table.Machine.Failure!.Message, table.Machine.Failure.HolderId)
        );
    }

    [Fact]
    public void An_erased_card_which_reports_every_switch_closed_is_not_believed()
    {
        using var table = Table.Start(Machines.Small("2.3.0.5"));
        table.ExpectsAbuse = true;
        var changes = table.RecordSwitches();
        table.Cable("0").ToDevice = sent =>
        {
            table.Cable("0").ToDevice = null;
            return (byte[])[0x20, 0x0c, 0x5d, .. sent];
        };

        table.Wait(3.Seconds());

        Assert.Empty(changes);
        Assert.False(table.Machine.IsReady);
    }
}
