using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation.Testing;

namespace Backbox.Tests.Auxiliary;

/// <summary>The Lua side of outputs, analogs, counters and selectors, tested as a builder would test it.</summary>
public class LuaTests
{
    private const string Yaml = """
        platforms:
          io:    { type: eth32, host: 127.0.0.1 }
          video: { type: bc2481, port: /nowhere/video }
        outputs:
          fan:    { at: io-2-4, pwm: true }
          horn:   { at: io-1-0 }
          shaker: { at: io-1-1, max_on: 2s }
        analogs:
          knob:    { at: io-0, range: [0, 100] }
          plunger: { at: io-1, range: [0, 80], travel: [90%, 10%], deadband: 5% }
        counters:  { spins: { at: io-1 } }
        selectors: { screen: { at: video-1, inputs: [game, camera] } }
        """;

    [Fact]
    public void The_workbench_passes_its_check_and_its_own_tests()
    {
        var problems = new Problems();
        var config = MachineLoader.Load(Path.Combine(AppContext.BaseDirectory, "workbench"), Rack.Platforms, problems);
        RulesChecker.Check(config, problems);
        Assert.Empty(problems.All);
        Assert.Equal(Rack.Platforms.Count, config.Platforms.Count);
        var results = TestRunner.Run(config, seed: 0).ToList();
        Assert.NotEmpty(results);
        Assert.All(results, result => Assert.Null(result.Failure));
    }

    [Fact]
    public void A_mode_that_stops_gives_an_output_back_to_whoever_had_it() =>
        Passes(
            """
            output.fan:set(0.25)
            local storm = mode("storm", {}, function() output.fan:on() output.horn:on() end)
            storm:start()
            expect_output(output.fan, "on")
            storm:stop()
            expect(output.fan.level, 0.25)
            expect_output(output.fan, 0.25)
            expect_output(output.horn, "off")
            """
        );

    [Fact]
    public void Overlapping_pulses_end_with_the_last_and_off_ends_them_all() =>
        Passes(
            """
            output.horn:pulse("1s") wait(600) output.horn:pulse("1s") wait(600)
            expect_output(output.horn, "on")
            wait(400)
            expect(output.horn.active, false)
            output.horn:on() output.horn:pulse("1s") output.horn:off() wait("2s")
            expect_output(output.horn, "off")
            """
        );

    [Fact]
    public void Max_on_ends_an_output_however_often_it_is_turned_on_until_it_has_been_turned_off() =>
        Passes(
            """
            local nagging = every(100, function() output.shaker:on() end)
            wait("2s")
            expect_output(output.shaker, "on")
            wait("200ms")
            expect(output.shaker.active, false)
            wait("5s")
            expect_output(output.shaker, "off")
            nagging:cancel() output.shaker:off() output.shaker:on()
            expect_output(output.shaker, "on")
            """
        );

    [Fact]
    public void A_level_in_between_is_refused_without_pwm() =>
        Passes(
            """
            local done, reason = output.horn:set(0.5)
            expect(not done and reason:find("can only be on or off") ~= nil)
            expect_output(output.horn, "off")
            """
        );

    [Fact]
    public void A_handler_that_fails_leaves_no_output_on()
    {
        using var table = Rack.Start(Yaml);
        using var rules = new RulesHost(table.Machine, new RulesOptions());
        table.Folder.Write(
            "rules/main.lua",
            "after(10, function() output.horn:on() wait(100) error('oops') output.horn:off() end)"
        );
        Assert.True(rules.Load());
        Assert.Equal(1, table.Wait(50.Ms()).Level("horn"));
        Assert.Equal(0, table.Wait(100.Ms()).Level("horn"));
    }

    [Fact]
    public void A_threshold_is_crossed_once_however_the_value_trembles_there() =>
        Passes(
            """
            local seen = {}
            analog.knob:on_above(50, function() seen[#seen + 1] = "up" end)
            analog.knob:on_below(40, function() seen[#seen + 1] = "down" end)
            for _, value in ipairs { 49, 51, 49, 51, 47, 51, 39, 41, 39, 0, 100 } do set_analog(analog.knob, value) end
            expect(seen, { "up", "up", "down", "up" })
            """
        );

    [Fact]
    public void Where_a_value_is_found_is_no_crossing_and_thresholds_at_the_ends_can_be_crossed_again() =>
        Passes(
            """
            local homes = 0
            analog.knob:on_below(0, function() homes = homes + 1 end)
            for _, value in ipairs { 0, 50, 0, 50, 0 } do set_analog(analog.knob, value) end
            expect(homes, 2)
            """
        );

    [Fact]
    public void An_analog_is_scaled_between_the_ends_of_its_travel_and_ignores_jitter() =>
        Passes(
            """
            expect(analog.plunger.value, 80)
            set_analog(analog.plunger, 20)
            expect_between(analog.plunger.raw, 0.699, 0.701)
            expect_between(analog.plunger.value, 19.9, 20.1)
            set_analog(analog.plunger, 22)
            expect_between(analog.plunger.value, 19.9, 20.1)
            set_analog(analog.plunger, 26)
            expect_between(analog.plunger.value, 25.9, 26.1)
            """
        );

    [Fact]
    public void A_counter_tells_of_pulses_and_of_whole_lots() =>
        Passes(
            """
            local lots = 0
            counter.spins:on_every(100, function(_, count) lots = lots + count end)
            count_pulses(counter.spins, 99)
            expect(lots, 0)
            count_pulses(counter.spins, 601)
            expect({ lots, counter.spins.count }, { 7, 700 })
            counter.spins:reset()
            expect(counter.spins.count, 0)
            """
        );

    [Fact]
    public void A_mode_gives_a_selector_back_unless_a_hand_has_overruled_it() =>
        Passes(
            """
            local replay, pressed = mode("replay", {}, function() selector.screen:select("camera") end), nil
            selector.screen:on_press(function(_, input) pressed = input end)
            replay:start()
            expect({ selector.screen.input, selector.screen.confirmed }, { "camera", false })
            expect_selector(selector.screen, "camera")
            replay:stop()
            expect_selector(selector.screen, "game")
            replay:start() wait(200)
            press_input(selector.screen, 5)
            replay:stop() wait(200)
            expect_selector(selector.screen, 5)
            expect({ pressed, selector.screen.input, selector.screen.confirmed }, { 5, 5, true })
            """
        );

    [Theory]
    [InlineData("selector.screen:select('camra')", "selector \"screen\" has no input \"camra\"; did you mean \"camera\"?")]
    [InlineData("selector.screen:select(9)", "there are off, game, camera, 3, 4, 5, 6, 7, 8")]
    [InlineData("output.fan:set(50)", "expected a level from 0 to 1, but got 50")]
    [InlineData("analog.knob:on_above(101, print)", "expected a threshold from 0")]
    [InlineData("expect_output(output.fan, 'on')", "output \"fan\": expected on, but got off")]
    [InlineData("expect_selector(selector.screen, 'camera')", "expected camera, but got game")]
    [InlineData("unplug('vidoe')", "there is no platform \"vidoe\"; did you mean \"video\"?")]
    public void A_mistake_says_what_was_expected(string line, string failure) => Assert.Contains(failure, FailureOf(line));

    private static void Passes(string body) => Assert.Null(FailureOf(body));

    private static string? FailureOf(string body)
    {
        using var folder = Rack.Folder(Yaml).Write("tests/one.lua", $"test('one', function()\n{body}\nend)");
        return Assert.Single(TestRunner.Run(folder.Load(), seed: 0)).Failure;
    }
}
