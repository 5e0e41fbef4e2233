namespace Backbox.Tests.Engine;

/// <summary>The limits that need no configuring, read at the emulated pins.</summary>
public class LimitTests
{
    private const string Yaml = """
        platforms: { 0: { type: opp, board: cobrapin_0 } }
        switches:
          button: { at: 0-0-8 }
          sling:  { at: 0-0-9 }
          ramp:   { at: 0-0-10, tags: [playfield] }
          door:   { at: 0-0-11 }
        coils:
          plain:   { at: 0-0-1 }
          strong:  { at: 0-0-2, pulse: 80ms }
          slow:    { at: 0-0-3, rest: 500ms }
          magnet:  { at: 0-0-4, hold_power: 50% }
          endless: { at: 0-0-5, hold_power: 25%, max_hold: forever }
          flipper: { at: 0-0-6, pulse: 30ms, hold_power: 25% }
          sling:   { at: 0-0-7, pulse: 20ms }
        flippers: { left: { button: button, coil: flipper } }
        autofires: { sling: { switch: sling, coil: sling } }
        """;

    [Theory]
    [InlineData("plain", null, 10)]
    [InlineData("plain", 50, 50)]
    [InlineData("plain", 51, 0)]
    [InlineData("plain", 0, 0)]
    [InlineData("strong", 80, 80)]
    [InlineData("strong", 81, 0)]
    public void A_pulse_is_10_ms_unless_told_and_is_refused_past_the_larger_of_pulse_and_50_ms(
        string name,
        int? asked,
        int driven
    )
    {
        using var table = Table.Start(Yaml);
        var coil = table.Machine.Coils[name];

        var refusal = asked is null ? coil.Pulse() : coil.Pulse(asked.Value.Ms());

        Assert.Equal(driven == 0, refusal is not null);
        Assert.InRange(table.Wait(300.Ms()).Coil(name).OnTime.TotalMilliseconds, driven - 1, driven + 0.1);
    }

    [Fact]
    public void A_coil_without_hold_power_cannot_be_held()
    {
        using var table = Table.Start(Yaml);

        Assert.Equal("coil \"plain\" was not held: it has no hold_power in machine.yaml", table.Machine.Coils["plain"].Hold());
        Assert.Equal(0, table.MeasurePower("plain", 1.Seconds()));
    }

    [Fact]
    public void A_coil_is_not_pulsed_again_within_its_rest()
    {
        using var table = Table.Start(Yaml);

        Repeat(table, 1.Seconds(), 20.Ms(), () => table.Machine.Coils["slow"].Pulse());

        Assert.Equal(2, table.Coil("slow").Kicks);
    }

    [Fact]
    public void The_rest_after_a_slingshots_own_kick_holds_for_the_host_too()
    {
        using var table = Armed(Yaml).Close("sling").Wait(50.Ms());

        Assert.NotNull(table.Machine.Coils["sling"].Pulse());
        Assert.Null(table.Wait(15.Ms()).Machine.Coils["sling"].Pulse());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Pulsing_without_pause_fills_no_more_than_a_quarter_of_any_ten_seconds(bool byHolding)
    {
        using var table = Table.Start(Yaml.Replace("hold_power: 50%", "pulse: 40ms, hold_power: 4%"));
        var (coil, onTimes) = (table.Machine.Coils["magnet"], new List<TimeSpan>());

        Repeat(table, 30.Seconds(), 44.Ms(), () =>
        {
            onTimes.Add(table.Coil("magnet").OnTime);
            coil.Release();
            table.Wait(6.Ms());
            _ = byHolding ? coil.Hold() : coil.Pulse();
        });

        Assert.InRange(onTimes.Zip(onTimes.Skip(200), (before, after) => (after - before).TotalSeconds).Max(), 2.3, 2.56);
    }

    [Fact]
    public void A_hold_that_is_forgotten_ends_after_a_minute_and_is_reported()
    {
        using var table = Table.Start(Yaml);
        table.Machine.Coils["magnet"].Hold();
        table.Machine.Coils["endless"].Hold();

        Assert.True(table.Wait(59_900.Ms()).Coil("magnet").IsDriven);
        Assert.False(table.Wait(110.Ms()).Coil("magnet").IsDriven);
        Assert.True(table.Coil("endless").IsDriven);
        Assert.Equal("coil \"magnet\" was still held after its max_hold of 60s, so it was released", table.Log[^1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Asking_again_and_again_does_not_stretch_a_hold(bool releasesFirst)
    {
        using var table = Table.Start(Yaml.Replace("hold_power: 50%", "hold_power: 50%, max_hold: 3s"));
        var coil = table.Machine.Coils["magnet"];

        Repeat(table, 3100.Ms(), 200.Ms(), () =>
        {
            (releasesFirst ? coil.Release : (Action)(() => { }))();
            coil.Hold();
        });

        Assert.NotNull(coil.Hold());
        Assert.Equal(0, table.MeasurePower("magnet", 500.Ms()));
    }

    [Fact]
    public void An_armed_coil_cannot_be_held_and_arming_ends_a_hold()
    {
        using var table = Table.Start(Yaml);
        Assert.Null(table.Machine.Coils["flipper"].Hold());

        table.Wait(100.Ms()).Machine.Flippers["left"].IsEnabled = true;

        Assert.Contains("belongs to flipper \"left\"", table.Machine.Coils["flipper"].Hold());
        Assert.InRange(table.Wait(2.Ms()).MeasurePower("flipper", 1.Seconds()), 0, 0.001);
    }

    [Fact]
    public void A_stuck_button_holds_its_flipper_for_five_minutes_and_it_works_again_once_it_opens()
    {
        using var table = Armed(Yaml).Close("button");

        Assert.True(table.Wait(299.Seconds()).Coil("flipper").IsDriven);
        Assert.Equal(0, table.Wait(1100.Ms()).MeasurePower("flipper", 5.Seconds()));
        Assert.Contains("switch \"button\" has been closed for 5min", table.Log[^1]);
        Assert.True(table.Open("button").Wait(50.Ms()).Close("button").Wait(10.Ms()).Coil("flipper").IsDriven);
    }

    [Fact]
    public void More_than_ten_hits_in_ten_seconds_lift_a_slingshot_so_configured_for_five()
    {
        using var table = Armed(Yaml.Replace("coil: sling }", "coil: sling, max_hits: 10, hit_window: 10s, lift_time: 5s }"));

        Repeat(table, 5500.Ms(), 440.Ms(), () => table.Hit("sling"));
        Assert.Equal(11, table.Coil("sling").Kicks);
        Assert.StartsWith("autofire \"sling\" is off for 5s: switch \"sling\" closed more than 10 times in 10s", table.Log[^1]);

        Assert.Equal(11, table.Wait(4.Seconds()).Hit("sling").Coil("sling").Kicks);
        Assert.Equal(12, table.Wait(1.Seconds()).Hit("sling").Coil("sling").Kicks);
        Assert.Equal("autofire \"sling\" is on again", table.Log[^1]);
    }

    [Theory]
    [InlineData("sling", "sling", 3, 0.25)]
    [InlineData("sling", "sling", 25, 0.25)]
    [InlineData("sling", "sling", 55, 0.25)]
    [InlineData("button", "flipper", 3, 0.5)]
    [InlineData("button", "flipper", 28, 0.5)]
    public void A_chattering_switch_cannot_keep_its_coil_above_its_heat_budget(
        string name,
        string coil,
        int halfPeriodMs,
        double most
    )
    {
        using var table = Armed(Yaml);

        Repeat(table, 30.Seconds(), halfPeriodMs.Ms(), () => table.Close(name).Wait(halfPeriodMs.Ms()).Open(name));

        Assert.InRange(table.Coil(coil).OnTime / 30.Seconds(), 0.005, most);
        Assert.True(halfPeriodMs > 50 || table.Log.Exists(line => line.Contains($"switch \"{name}\" closed")));
    }

    [Fact]
    public void A_player_rattling_the_button_is_not_taken_for_chatter()
    {
        using var table = Armed(Yaml);

        Repeat(table, 20.Seconds(), 40.Ms(), () => table.Hit("button"));

        Assert.Equal(200, table.Coil("flipper").Kicks);
    }

    [Fact]
    public void A_playfield_switch_that_stays_closed_is_named_once_and_a_door_is_not()
    {
        using var table = Armed(Yaml);

        table.Close("ramp").Close("door").Close("sling").Wait(100.Seconds());

        Assert.Equal(["sling", "ramp"], table.Log.Where(line => line.Contains("stuck")).Select(line => line.Split('"')[1]));
        Assert.Equal(1, table.Coil("sling").Kicks);
    }

    [Fact]
    public void Any_switch_that_chatters_is_named_once()
    {
        using var table = Table.Start(Yaml);

        Repeat(table, 35.Seconds(), 5.Ms(), () => table.Close("door").Wait(5.Ms()).Open("door"));

        Assert.Single(table.Log, line => line.StartsWith("switch \"door\" is chattering", StringComparison.Ordinal));
    }

    private static Table Armed(string yaml)
    {
        var table = Table.Start(yaml);
        (table.Machine.Flippers["left"].IsEnabled, table.Machine.Autofires["sling"].IsEnabled) = (true, true);
        return table.Wait(20.Ms());
    }

    private static void Repeat(Table table, TimeSpan time, TimeSpan pause, Action action)
    {
        for (var end = table.Now + time; table.Now < end; table.Wait(pause))
        {
            action();
        }
    }
}
