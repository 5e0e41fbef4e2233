namespace Backbox.Tests.Opp.Driver;

public class CoilTests
{
    public static TheoryData<string> Firmwares => Machines.Firmwares;

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_pulse_lasts_as_long_as_asked_and_the_next_is_the_default_again(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var before = table.OnTimeMs("kicker");

        Assert.Null(table.Machine.Coils["kicker"].Pulse(40.Ms()));
        Assert.InRange(table.Wait(200.Ms()).OnTimeMs("kicker") - before, 39, 40.2);
        Assert.Null(table.Machine.Coils["kicker"].Pulse());
        Assert.InRange(table.Wait(200.Ms()).OnTimeMs("kicker") - before, 53, 55.4);
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_pulse_straight_after_another_is_not_held_back_by_the_cards_own_rest(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        var kicks = table.Coil("kicker").Kicks;

        table.Machine.Coils["kicker"].Pulse(40.Ms());
        table.Wait(41.Ms()).Machine.Coils["kicker"].Pulse(40.Ms());

        Assert.Equal(kicks + 2, table.Wait(12.Ms()).Coil("kicker").Kicks);
        Assert.Equal(kicks + 2, table.Wait(500.Ms()).Coil("kicker").Kicks);
    }

    [Fact]
    public void Reduced_pulse_power_shows_at_the_pin()
    {
        using var table = Table.Start(Machines.Small("2.3.0.5").Replace("pulse: 15ms", "pulse: 40ms, pulse_power: 50%"));

        table.Machine.Coils["kicker"].Pulse();

        Assert.InRange(table.Wait(100.Ms()).OnTimeMs("kicker"), 19, 20.5);
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_hold_opens_with_a_pulse_keeps_to_its_power_and_ends_on_release(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));

        Assert.Null(table.Machine.Coils["magnet"].Hold());
        Assert.InRange(table.Wait(3.Ms()).MeasurePower("magnet", 14.Ms()), 0.99, 1);
        Assert.InRange(table.Wait(10.Ms()).MeasurePower("magnet", 2.Seconds()), 0.45, 0.505);
        table.Machine.Coils["magnet"].Release();

        Assert.InRange(table.Wait(3.Ms()).MeasurePower("magnet", 1.Seconds()), 0, 0.0005);
        Assert.False(table.Coil("magnet").IsDriven);
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_full_power_hold_has_no_gaps_to_speak_of(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));

        table.Machine.Coils["gate"].Hold();

        Assert.InRange(table.Wait(3.Ms()).MeasurePower("gate", 2.Seconds()), 0.99, 1);
    }

    [Theory]
    [InlineData("2.3.0.5", "magnet")]
    [InlineData("2.3.0.0", "magnet")]
    [InlineData("2.2.0.3", "gate")]
    [InlineData("1.0.0.4", "gate")]
    public void The_card_ends_a_leased_hold_when_the_cable_is_pulled(string firmware, string coil)
    {
        using var table = Table.Start(Machines.Small(firmware));
        table.Machine.Coils[coil].Hold();
        Assert.True(table.Wait(730.Ms()).Coil(coil).IsDriven);

        table.Cable("0").Unplug();

        Assert.Equal(0, table.Wait(252.Ms()).MeasurePower(coil, 2.Seconds()));
    }

    [Theory]
    [InlineData("1.0.0.4")]
    [InlineData("2.3.0.5")]
    public void A_coil_whose_pulse_is_as_long_as_a_lease_is_held_without_gaps_and_let_go_in_time(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware).Replace("hold_power: 100%", "pulse: 250ms, hold_power: 100%"));
        table.Machine.Coils["gate"].Hold();
        var power = table.Wait(3.Ms()).MeasurePower("gate", 1100.Ms());

        table.Cable("0").Unplug();

        Assert.Equal(0, table.Wait(252.Ms()).MeasurePower("gate", 2.Seconds()));
        Assert.InRange(power, 0.99, 1);
    }

    [Fact]
    public void Each_renewal_of_a_lease_is_power_config_and_kick_in_one_packet()
    {
        using var table = Table.Start(Machines.Small("2.3.0.5"));
        table.Machine.Coils["magnet"].Hold();
        var writes = table.Wait(50.Ms()).RecordWrites();

        table.Wait(1.Seconds());

        var renewals = writes.FindAll(write => new[] { write }.Hex().Contains("20 14 05 02 fa 00"));
        Assert.Equal(10, renewals.Count);
        Assert.All(renewals, write =>
            Assert.Matches("20 1b 0f 05 .. 20 14 05 02 fa 00 .. 20 07 00 20 00 20", new[] { write }.Hex())
        );
        Assert.All(writes, write => Assert.InRange(write.Length, 1, 64));
    }

    [Fact]
    public void With_lease_false_the_card_holds_by_itself()
    {
        using var table = Table.Start(Machines.Small("2.3.0.5").Replace("hold_power: 50%", "hold_power: 50%, lease: false"));
        table.Machine.Coils["magnet"].Hold();

        table.Wait(100.Ms()).Cable("0").Unplug();

        Assert.InRange(table.Wait(1.Seconds()).MeasurePower("magnet", 1.Seconds()), 0.48, 0.51);
    }

    [Theory]
    [MemberData(nameof(Firmwares))]
    public void A_pulse_after_a_hold_has_the_pulses_power_and_length(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware));
        table.Machine.Coils["magnet"].Hold();
        table.Wait(150.Ms()).Machine.Coils["magnet"].Release();
        var before = table.Wait(50.Ms()).OnTimeMs("magnet");

        table.Machine.Coils["magnet"].Pulse();

        Assert.InRange(table.Wait(500.Ms()).OnTimeMs("magnet") - before, 19, 20.2);
    }

    [Fact]
    public void The_oldest_firmware_is_sent_no_command_that_it_lacks()
    {
        using var table = Table.Start(
            """
            platforms: { 0: { type: opp, port: ttyA, firmware: 0.1.1.0 } }
            coils: { gate: { at: 0-0-0, hold_power: 100% } }
            """
        );

        table.Machine.Coils["gate"].Hold();

        Assert.InRange(table.Wait(20.Ms()).MeasurePower("gate", 1.Seconds()), 0.86, 0.9);
    }
}
