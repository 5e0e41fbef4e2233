using Backbox.Controller.Engine.Bench;

namespace Backbox.Tests.Bench.Logic;

public class CoilTests
{
    private const string Wired =
        Builder.CobraPin
        + """
            switches:
              button: { at: 0-0-1 }
              sling:  { at: 0-0-2 }
            coils:
              flipper: { at: 0-0-0, pulse: 30ms, hold_power: 25% }
              sling:   { at: 0-0-1, pulse: 12ms, max_pulse: 20ms }   # weak spring
              flap:    { at: 0-0-2, pulse: 20ms, hold_power: 50%, max_hold: 2s }
            flippers:  { left: { button: button, coil: flipper } }
            autofires: { sling: { switch: sling, coil: sling } }
            """;

    [Theory]
    [InlineData("board: cobrapin_0")]
    [InlineData("serial: 0, firmware: 2.2.0.3, cards: [[solenoid, solenoid, input, input]]")]
    [InlineData("port: a, firmware: 1.0.0.4, cards: [[input, solenoid, input, input], [solenoid, input, input, input]]")]
    public void A_spare_solenoid_fires_once_for_the_default_time(string cards)
    {
        using var builder = new Builder($"platforms: {{ 0: {{ type: opp, {cards} }} }}").Do("pulse 0-0-4").Wait(1.Seconds());
        Assert.Equal(new Dictionary<int, int> { [4] = 1 }, builder.Kicks());
        Assert.InRange(builder.Card().Coil(4).OnTime, 9.Ms(), 10.Ms());
    }

    [Theory]
    [InlineData("0-4")]
    [InlineData("0-00-04")]
    [InlineData("0–0–4")]
    public void An_address_may_be_written_as_machine_yaml_allows(string address)
    {
        using var builder = new Builder(Builder.CobraPin).Do($"PULSE {address} 15 ms");
        Assert.InRange(builder.Card().Coil(4).OnTime, 14.Ms(), 15.Ms());
    }

    [Fact]
    public void A_spare_solenoid_is_found_from_what_the_card_says_where_machine_yaml_gives_no_wings()
    {
        using var builder = new Builder("platforms: { 0: { type: opp, serial: 0 } }\ncoils: { one: { at: 0-0-5 } }").Do(
            "pulse 0-0-4"
        );
        Assert.Equal([4], builder.Kicks().Keys);
    }

    [Theory]
    [InlineData("pulse 0-0-8", "there is no solenoid at 0-0-8 (only input 0-0-8); the solenoids are 0-0-0 to 0-0-7")]
    [InlineData("pulse 0-1-0", "there is no solenoid at 0-1-0")]
    [InlineData("pulse 7-0-0", "there is no solenoid at 7-0-0")]
    [InlineData("pulse 0-0-4 51ms", "51ms is over the max_pulse of coil \"0-0-4\" (50ms)")]
    [InlineData("pulse 0-0-4 forever", "over the max_pulse")]
    [InlineData("pulse 0-0-4 0", "too short")]
    [InlineData("hold 0-0-4", "\"NAME: { at: 0-0-4, hold_power: 25% }\"")]
    [InlineData("press 0-0-4", "it has no hold_power")]
    [InlineData("step", "names no coil")]
    public void What_a_spare_address_cannot_do_is_refused_and_nothing_fires(string line, string reason)
    {
        using var builder = new Builder("platforms: { 0: { type: opp, board: cobrapin_1_direct } }");
        Assert.Contains(reason, builder.Refused(line));
        Assert.Empty(builder.Wait(1.Seconds()).Kicks());
    }

    [Theory]
    [InlineData("puls sling", "did you mean \"pulse\"?")]
    [InlineData("pulse", "COIL is missing. Usage: pulse COIL [TIME]")]
    [InlineData("pulse sling soon", "\"soon\" is not a time")]
    [InlineData("pulse sling 10 20", "too many words")]
    [InlineData("repeat sling 0", "from 1 to 1000")]
    public void A_command_that_is_misspelt_says_how_it_goes(string line, string reason)
    {
        using var builder = new Builder(Wired);
        Assert.Contains(reason, builder.Refused(line, JobOutcome.Misused));
        Assert.Empty(builder.Kicks());
    }

    [Fact]
    public void The_address_of_a_named_coil_means_that_coil_with_its_own_limits()
    {
        using var builder = new Builder(Wired).Do("pulse 0-0-1");
        Assert.InRange(builder.Table.Coil("sling").OnTime, 11.Ms(), 12.Ms());
        Assert.Contains("max_pulse of coil \"sling\" (20ms)", builder.Refused("pulse 0-0-1 21ms"));
    }

    [Fact]
    public void Repeating_a_spare_solenoid_stops_at_its_heat_budget()
    {
        using var builder = new Builder(Builder.CobraPin);
        Assert.Contains("too hot", builder.Refused("repeat 0-0-4 200 100ms 50ms"));
        Assert.InRange(builder.Card().Coil(4).OnTime, 2400.Ms(), 2500.Ms());
        Assert.Equal(1, builder.Bench.Snapshot().Coils.Single(coil => coil.Address == "0-0-4").Heat);
    }

    [Fact]
    public void A_spare_solenoid_still_works_after_its_card_restarts()
    {
        using var builder = new Builder(Builder.CobraPin).Do("pulse 0-0-4");
        builder.Card().Restart();
        builder.Table.WaitUntil(() => !builder.Table.Machine.IsReady).Connect();
        Assert.Equal(2, builder.Do("pulse 0-0-4").Kicks()[4]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void A_pulse_that_the_line_swallows_is_not_taken_for_one_that_fired(int deafMs)
    {
        using var builder = new Builder(Wired);
        var hearsAgainAt = builder.Table.Now + deafMs.Ms();
        builder.Table.Cable("0").ToDevice = bytes => builder.Table.Now <= hearsAgainAt ? [] : bytes;
        Assert.Contains("may not have fired", builder.Wait((deafMs / 4).Ms()).Refused("pulse sling"));
        Assert.Empty(builder.Kicks());
        Assert.Equal([1], builder.Do("pulse sling").Kicks().Keys);
    }

    [Fact]
    public void A_hold_lasts_as_long_as_asked_at_the_coils_own_power()
    {
        using var builder = new Builder(Wired).Begin("hold flap 1500ms").Wait(100.Ms());
        Assert.InRange(builder.Table.MeasurePower("flap", 1.Seconds()), 0.45, 0.55);
        Assert.False(builder.Wait(450.Ms()).Table.Coil("flap").IsDriven);
        Assert.Contains("the limit is 10s", builder.Refused("hold flipper 11s"));
    }

    [Fact]
    public void A_press_lasts_while_it_is_renewed_and_ends_by_itself()
    {
        using var builder = new Builder(Wired);
        for (var renewal = 0; renewal < 6; renewal++)
        {
            Assert.True(builder.Begin("press flap").Wait(200.Ms()).Table.Coil("flap").IsDriven);
        }

        Assert.False(builder.Wait(250.Ms()).Table.Coil("flap").IsDriven);
    }

    [Fact]
    public void A_press_that_is_renewed_for_ever_ends_at_max_hold()
    {
        using var builder = new Builder(Wired);
        var began = builder.Table.Now;
        for (var renewal = 0; renewal < 30; renewal++)
        {
            builder.Begin("press flap").Wait(200.Ms());
        }

        Assert.InRange(builder.Table.Coil("flap").LastHigh - began, 1950.Ms(), 2050.Ms());
    }

    [Theory]
    [InlineData("cancel")]
    [InlineData("off")]
    [InlineData("all off")]
    [InlineData("leave")]
    [InlineData("another routine")]
    public void However_a_hold_is_ended_its_coil_goes_off(string how)
    {
        using var builder = new Builder(Wired).Begin("hold flipper 10s").Wait(500.Ms());
        var (job, bench) = (builder.Job, builder.Bench);
        Assert.True(builder.Table.Coil("flipper").IsDriven);
        Action end = how switch
        {
            "cancel" => job.Cancel,
            "all off" => bench.AllOff,
            "leave" => bench.Leave,
            _ => () => bench.Run(how == "off" ? "off" : "tune sling"),
        };
        end();
        Assert.False(builder.Wait(50.Ms()).Table.Coil("flipper").IsDriven);
        Assert.Equal(JobOutcome.Cancelled, job.Outcome);
    }

    [Fact]
    public void Nothing_is_taken_up_again_when_a_lost_board_comes_back()
    {
        using var builder = new Builder(Wired).Do("arm left").Begin("hold flap 2s").Wait(100.Ms());
        builder.Table.Cable("0").Unplug();
        Assert.Contains("platform \"0\" was lost", builder.Wait(300.Ms()).Job.Error);
        Assert.Contains("platform \"0\" is not ready", builder.Refused("pulse sling"));
        builder.Table.Cable("0").Plug();
        builder.Table.Connect().Close("button");
        Assert.Equal((0, 0), (builder.Table.MeasurePower("flap", 500.Ms()), builder.Table.MeasurePower("flipper", 100.Ms())));
    }

    [Fact]
    public void Stepping_by_hand_fires_only_what_is_asked_for()
    {
        using var builder = new Builder(Wired).Do("step ask");
        Assert.Empty(builder.Kicks());
        Assert.Equal(new Dictionary<int, int> { [0] = 2, [2] = 1 }, builder.Answer("", "again", "s", "fire").Kicks());
        Assert.Equal(JobOutcome.Done, builder.Job.Outcome);
    }

    [Fact]
    public void Only_one_rule_is_armed_at_a_time_and_only_for_a_while()
    {
        using var builder = new Builder(Wired).Do("arm left").Do("arm 0-0-1 2s");
        builder.Table.Hit("button").Hit("sling").Wait(2.Seconds()).Hit("sling");
        Assert.Equal(new Dictionary<int, int> { [1] = 1 }, builder.Kicks());
    }

    [Fact]
    public void Tuning_fires_each_length_and_saves_the_last()
    {
        using var builder = new Builder(Wired).Do("tune sling").Answer("", "++", "-");
        Assert.InRange(builder.Table.Coil("sling").OnTime, (12 + 17 + 16 - 3).Ms(), (12 + 17 + 16).Ms());
        Assert.Contains("sling:   { at: 0-0-1, pulse: 16ms, max_pulse: 20ms }   # weak spring", builder.Answer("save").Yaml);
        Assert.Contains("for 16ms", builder.Do("pulse sling").Heard);
    }

    [Fact]
    public void Tuning_stops_at_max_pulse_and_says_so()
    {
        using var builder = new Builder(Wired).Do("tune sling").Answer("18ms", "++", "100");
        Assert.Equal(1, builder.Kicks()[1]);
        Assert.Contains("23ms is over the max_pulse of coil \"sling\" (20ms)", builder.Heard);
        Assert.Contains("pulse: 18ms", builder.Answer("save").Yaml);
    }

    [Fact]
    public void Saving_cannot_raise_a_max_pulse_that_is_not_written_out()
    {
        using var builder = new Builder(Wired);
        var before = builder.Yaml;
        Assert.Contains("give it \"max_pulse: 80ms\"", builder.Refused("save flipper 80ms"));
        Assert.Equal(before, builder.Yaml);
    }

    [Fact]
    public void Tuning_a_spare_solenoid_asks_for_its_name()
    {
        using var builder = new Builder(Wired).Do("tune 0-0-9").Answer("22", "save", "knocker");
        Assert.Contains("  knocker: { at: 0-0-9, pulse: 22ms }\n", builder.Yaml);
        Assert.Contains("Pulsed knocker (0-0-9) for 22ms", builder.Do("pulse knocker").Heard);
    }
}
