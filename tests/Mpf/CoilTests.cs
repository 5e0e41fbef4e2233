namespace Backbox.Tests.Mpf;

/// <summary>
/// The expected bytes are those that MPF sends for the same config. A solenoid's config (14) has flags, the kick in milliseconds,
/// and the rest and hold nibbles; only the flags differ, as Backbox arms its rules in another way.
/// </summary>
public class CoilTests
{
    private const string Button = "switches: { s: { number: 0-1 } }\n";

    [Theory]
    [InlineData(4, "pulse_ms: 200, allow_enable: true, hold_power: 1", "", "c802")]
    [InlineData(4, "pulse_ms: 30, hold_power: 7", "", "1e0e")]
    [InlineData(4, "hold_power: 4, hold_power16: 3", "", "0a03")]
    [InlineData(4, "pulse_ms: 0, hold_power: 2", "main_coil_overwrite: { hold_power: 3 }", "0a06")]
    [InlineData(5, "default_pulse_ms: 20, default_hold_power: 0.125", "", "1402")]
    [InlineData(6, "default_pulse_ms: 35ms, allow_enable: true, default_hold_power: .2", "", "2303")]
    [InlineData(6, "default_pulse_ms: 0.04s, allow_enable: true, max_hold_power: 0.25", "", "2804")]
    [InlineData(
        6,
        "default_pulse_ms: 40, default_hold_power: 0.5",
        "main_coil_overwrite: { pulse_ms: 25, hold_power: 0.25 }",
        "1904"
    )]
    [InlineData(6, "default_pulse_ms: 40, default_hold_power: 0.25", "power_setting_name: flipper_power", "0a04")]
    public void A_flipper_gets_the_kick_and_hold_that_MPF_sent(int version, string coil, string flipper, string bytes)
    {
        using var moved = Moved.From(
            $"{Button}coils: {{ c: {{ number: 0-5, {coil} }} }}\nflippers: {{ f: {{ main_coil: c, activation_switch: s, {flipper} }} }}",
            version
        );
        moved.Lua("flipper.f:enable()");
        Assert.Equal($"22{bytes}", moved.LastSent("201405", 3));
        Assert.Equal("05", moved.LastSent("201701", 1));
    }

    [Fact]
    public void A_dual_wound_flipper_pulses_one_winding_and_holds_the_other_fully()
    {
        using var moved = Moved.From(
            Button
                + """
                coils: { main: { number: 0-4, default_pulse_ms: 45 }, hold: { number: 0-5, allow_enable: yes } }
                flippers: { f: { main_coil: main, hold_coil: hold, activation_switch: s } }
                """
        );
        moved.Lua("flipper.f:enable()");
        moved.Table.Close("s").Wait(200.Ms());
        Assert.InRange(moved.Table.Coil("main").OnTime, 44.Ms(), 45.Ms());
        Assert.Equal(1, moved.Table.MeasurePower("hold", 100.Ms()), 2);
    }

    [Theory]
    [InlineData(6, "default_pulse_ms: 22", "", "021620", "1f")]
    [InlineData(
        6,
        "default_pulse_ms: 22, default_pulse_power: 0.55, platform_settings: { recycle_factor: 4 }",
        "",
        "021640",
        "10"
    )]
    [InlineData(6, "default_pulse_ms: 12, default_pulse_power: 0.7, default_recycle: false", "", "020c10", "15")]
    [InlineData(6, "default_pulse_power: 0.01", "coil_overwrite: { pulse_ms: 8 }", "020820", "00")]
    [InlineData(6, "default_pulse_ms: 20", "coil_pulse_delay: 15ms", "0a1427", "1f")]
    [InlineData(4, "pulse_ms: 80, pulse_power: 4, recycle: false, recycle_factor: 3", "", "025030", "1f")]
    public void An_autofire_gets_the_kick_rest_and_power_that_MPF_sent(
        int version,
        string coil,
        string autofire,
        string config,
        string power
    )
    {
        using var moved = Moved.From(
            $"{Button}coils: {{ c: {{ number: 0-5, {coil} }} }}\nautofire_coils: {{ a: {{ coil: c, switch: s, {autofire} }} }}",
            version
        );
        moved.Lua("autofire.a:enable()");
        Assert.Equal(config, moved.LastSent("201405", 3));
        Assert.Equal($"{power}05", moved.LastSent("201b", 2));
    }

    [Theory]
    [InlineData("default_hold_power: 0.1", 1 / 16.0)]
    [InlineData("default_hold_power: 0.5, max_hold_power: 0.25", 0.25)]
    [InlineData("allow_enable: true, default_pulse_power: 0.5", 0.5)]
    [InlineData("allow_enable: true, default_hold_power: 0.05", 0)]
    [InlineData("allow_enable: false", 0)]
    public void A_hold_from_the_rules_is_no_stronger_than_the_one_that_MPF_sent(string coil, double power)
    {
        using var moved = Moved.From($"coils: {{ c: {{ number: 0-5, {coil} }} }}");
        moved.Lua("coil.c:hold()");
        Assert.InRange(moved.Table.MeasurePower("c", 2.Seconds()), power - 0.02, power + 0.005);
    }

    [Fact]
    public void The_machines_own_default_pulse_and_a_coils_limits_are_kept()
    {
        using var moved = Moved.From(
            """
            mpf: { default_pulse_ms: 7 }
            coils:
              plain:   { number: 0-4 }
              limited: { number: 0-5, max_pulse_ms: 15, default_hold_power: 0.25, max_hold_duration: 5 }
              over:    { number: 0-6, default_pulse_ms: 30, max_pulse_ms: 20 }
              long:    { number: 0-7, default_pulse_ms: 1s }
            """
        );
        Assert.Equal("at: 0-0-4, pulse: 7ms", moved.Entry("plain"));
        Assert.Equal("at: 0-0-5, pulse: 7ms, max_pulse: 15ms, hold_power: 25%, max_hold: 5s", moved.Entry("limited"));
        Assert.Equal("at: 0-0-6, pulse: 20ms, max_pulse: 20ms", moved.Entry("over"));
        Assert.Equal("at: 0-0-7, pulse: 255ms", moved.Entry("long"));
        Assert.Equal(2, moved.Notes(NoteKind.Fault).Length);
    }

    [Theory]
    [InlineData("default_hold_power: 25", "hold_power: TODO")]
    [InlineData("default_hold_powr: 0.2", "hold_power: TODO")]
    [InlineData("hold_power: 0.25", "hold_power: TODO")]
    [InlineData("default_pulse_ms: 3O", "pulse: TODO")]
    [InlineData("default_pulse_power: half", "pulse_power: TODO")]
    [InlineData("default_pulse_ms: settings.unknown", "pulse: TODO")]
    public void A_limit_that_cannot_be_read_stops_the_machine_and_never_becomes_full_power(string slip, string written)
    {
        using var moved = Moved.From($"coils:\n  c:\n    number: 0-5\n    allow_enable: true\n    {slip}");
        Assert.Contains(written, moved.Entry("c"));
        Assert.StartsWith("config/config.yaml:6: coil \"c\"", moved.Notes(NoteKind.Fault)[0]);
        Assert.Single(moved.CheckErrors());
        Assert.Single(moved.Notes(NoteKind.Error));
    }

    [Fact]
    public void A_hold_power_that_has_slipped_out_of_its_coil_is_still_obeyed()
    {
        using var moved = Moved.From("coils:\n  c:\n    number: 0-5\n    allow_enable: true\n  default_hold_power: 0.25");
        Assert.Equal("at: 0-0-5, pulse: 10ms, hold_power: 25%", moved.Entry("c"));
        Assert.StartsWith("config/config.yaml:6:", Assert.Single(moved.Notes(NoteKind.Fault)));
    }

    [Fact]
    public void Old_key_names_in_a_new_config_keep_their_old_meaning()
    {
        using var moved = Moved.From(
            "coils: { c: { number: 0-5, pulse_ms: 30, hold_power: 1, allow_enable: true } }",
            version: 5
        );
        Assert.Equal("at: 0-0-5, pulse: 30ms, hold_power: 12.5%", moved.Entry("c"));
        Assert.Equal(2, moved.Notes(NoteKind.Fault).Length);
    }

    [Fact]
    public void A_pulse_from_a_setting_is_fixed_at_its_default()
    {
        using var moved = Moved.From(
            "settings: { kick: { default: 18 } }\ncoils: { c: { number: 0-5, default_pulse_ms: settings.kick } }"
        );
        Assert.Equal("at: 0-0-5, pulse: 18ms", moved.Entry("c"));
        Assert.Contains("fixed at 18", Assert.Single(moved.Notes(NoteKind.Review)));
    }

    [Fact]
    public void Chained_cards_pulse_at_full_power_as_they_did_under_MPF()
    {
        using var moved = Moved.From("coils: { c: { number: 1-5, default_pulse_ms: 20, default_pulse_power: 0.5 } }", version: 5);
        moved.Lua("coil.c:pulse()");
        Assert.Equal("021400", moved.LastSent("211405", 3));
        Assert.Contains("full power", Assert.Single(moved.Notes(NoteKind.Review)));
    }
}
