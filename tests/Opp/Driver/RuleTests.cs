namespace Backbox.Tests.Opp.Driver;

public class RuleTests
{
    private const string MatrixSling = """
        platforms: { 0: { type: opp, board: cobrapin_1 } }
        switches: { sling: { at: 0-0-42 }, first: { at: 0-0-32 }, last: { at: 0-0-95 }, direct: { at: 0-0-9 } }
        coils: { sling: { at: 0-0-5, pulse: 20ms } }
        autofires: { sling: { switch: sling, coil: sling } }
        """;

    public static TheoryData<string> Firmwares => Machines.Firmwares;

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_flipper_kicks_and_holds_with_no_host_in_the_path(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        table.Cable("0").Unplug();

        Assert.Equal(1, table.Close("button").Wait(3.Ms()).MeasurePower("flipper", 35.Ms()));
        Assert.InRange(table.Wait(10.Ms()).MeasurePower("flipper", 1.Seconds()), 0.2, 0.252);
        Assert.Equal(0, table.Open("button").Wait(1.Ms()).MeasurePower("flipper", 100.Ms()));
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void Disabling_a_flipper_at_any_point_of_its_pulse_or_hold_leaves_it_off(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        for (var microseconds = 0; microseconds < 80_000; microseconds += 730)
        {
            table.Arm().Wait(60.Ms()).Close("button").Wait(microseconds.Us());
            table.Machine.Flippers["left"].IsEnabled = false;

            Assert.Equal(0, table.Wait(4.Ms()).MeasurePower("flipper", 300.Ms()));
            table.Open("button");
        }

        Assert.InRange(table.Coil("flipper").Kicks, 105, 115);
    }

    [Theory]
    [InlineData("2.3.0.0", true)]
    [InlineData("2.3.0.5", true)]
    [InlineData("1.0.0.0", true)]
    [InlineData("1.0.0.4", false)]
    [InlineData("2.2.0.3", false)]
    public void Firmware_that_can_freeze_an_output_draws_a_warning_at_connect(string firmware, bool isAffected)
    {
        using var table = Table.Start(Machines.Small(firmware));

        Assert.Equal(isAffected ? 1 : 0, table.Log.Count(line => line.Contains($"firmware {firmware} leaves a coil on")));
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_tap_cuts_a_flippers_pulse_short_but_a_slingshot_gets_all_of_its_own(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();

        table.Close("button").Close("sling").Wait(10.Ms()).Open("button").Open("sling").Wait(100.Ms());

        Assert.InRange(table.OnTimeMs("flipper"), 8, 10.2);
        Assert.InRange(table.OnTimeMs("sling"), 19, 20.5);
    }

    [Theory]
    [InlineData("1.0.0.4")]
    [InlineData("2.3.0.5")]
    public void A_dual_wound_flipper_pulses_one_winding_and_holds_the_other(string firmware)
    {
        using var table = Table
            .Start(Machines.Small(firmware).Replace("coil: flipper }", "coil: kicker, hold_coil: gate }"))
            .Arm();

        table.Close("button").Wait(500.Ms());
        Assert.InRange(table.OnTimeMs("kicker"), 14, 15.2);
        Assert.InRange(table.OnTimeMs("gate"), 497, 500);

        table.Machine.Flippers["left"].IsEnabled = false;
        Assert.Equal(0, table.Wait(5.Ms()).MeasurePower("gate", 100.Ms()));
    }

    [Theory]
    [InlineData("1.0.0.4")]
    [InlineData("2.3.0.5")]
    public void A_delay_of_20_ms_is_20_ms_at_the_output(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware).Replace("coil: sling }", "coil: sling, delay: 20ms }")).Arm();
        var closedAt = table.Close("sling").Now;

        table.WaitUntil(() => table.Coil("sling").IsHigh);

        Assert.InRange((table.Now - table.Coil("sling").OnTime - closedAt).TotalMilliseconds, 19.5, 22);
    }

    [Fact]
    public void An_autofire_rests_for_twice_its_pulse_unless_told_otherwise()
    {
        using var usual = Table.Start(Machines.Small("2.3.0.5")).Arm();
        using var slow = Table
            .Start(Machines.Small("2.3.0.5").Replace("at: 0-0-1, pulse: 20ms", "at: 0-0-1, pulse: 20ms, rest: 90ms"))
            .Arm();

        foreach (var table in new[] { usual, slow })
        {
            for (var i = 0; i < 12; i++)
            {
                table.Close("sling").Wait(11.Ms()).Open("sling").Wait(11.Ms());
            }
        }

        Assert.Equal((4, 2), (usual.Coil("sling").Kicks, slow.Coil("sling").Kicks));
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void Pulsing_a_held_flipper_from_the_host_gives_one_pulse_and_the_flipper_works_afterwards(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        table.Close("button").Wait(100.Ms()).Machine.Coils["flipper"].Pulse(10.Ms());

        Assert.InRange(table.Wait(4.Ms()).MeasurePower("flipper", 1.Seconds()), 0.009, 0.0102);
        Assert.InRange(
            table.Open("button").Wait(10.Ms()).Close("button").Wait(50.Ms()).MeasurePower("flipper", 1.Seconds()),
            0.2,
            0.252
        );
    }

    [Fact]
    public void Enabling_a_flipper_whose_button_is_down_fires_nothing()
    {
        using var table = Table.Start(Machines.Small("2.3.0.5"));

        table.Close("button").Close("sling").Wait(20.Ms()).Arm().Wait(1.Seconds());

        Assert.Equal((0, 0), (table.Coil("flipper").Kicks, table.Coil("sling").Kicks));
    }

    [Fact]
    public void A_slingshot_on_matrix_input_42_is_reported_as_42_and_mapped_as_82()
    {
        using var table = Table.Start(MatrixSling);
        var (writes, changes) = (table.RecordWrites(), table.RecordSwitches());

        table.Arm().Card().SetSwitch(82, true);
        table.Wait(100.Ms());

        Assert.Contains("20 17 52 05", writes.Hex());
        Assert.Equal(["+sling"], changes);
        Assert.InRange(table.OnTimeMs("sling"), 19, 20.2);
    }

    [Theory]
    [InlineData(88, "+first")]
    [InlineData(39, "+last")]
    [InlineData(9, "+direct")]
    public void Matrix_columns_are_mirrored_and_direct_inputs_are_not(int wireNumber, string change)
    {
        using var table = Table.Start(MatrixSling);
        var changes = table.RecordSwitches();

        table.Card().SetSwitch(wireNumber, true);
        table.Wait(20.Ms());

        Assert.Equal([change], changes);
    }
}
