using Backbox.Controller.Hardware.Links;

namespace Backbox.Tests.Opp.Driver;

public class FaultTests
{
    public static TheoryData<string> Families => Machines.Families;

    [Fact]
    public void Losing_one_board_turns_the_other_off_and_play_resumes_when_it_returns_under_another_name()
    {
        using var table = Table.Start(Machines.TwoBoards).Arm();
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
        using var table = Table.Start(Machines.TwoBoards).Arm();

        table.Machine.Coils["flipper"].Pulse();
        table.Wait(5.Ms()).Cable("1").Unplug();
        table.Wait(100.Ms()).Cable("1").Plug();

        Assert.Equal(0, table.Connect().Wait(1.Seconds()).Coil("flipper").Kicks);
    }

    [Fact]
    public void A_loop_that_wakes_late_as_the_search_for_ports_ends_does_not_spin_from_then_on()
    {
        using var table = Table.Start(Machines.TwoBoards).Wait(9700.Ms());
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
        using var table = Table.Start(Machines.TwoBoards).Close("far").Wait(50.Ms());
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
