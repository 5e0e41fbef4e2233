using Backbox.Controller.Simulation.Testing;

namespace Backbox.Tests.Rules;

public class TestRunnerTests
{
    private const string Rules = """
        hit = "the rules' own"
        switch.target:on_hit(function() score(100) coil.knocker:pulse() light.arrow:blink("red") end)
        switch.ramp:on_hit(function() display.say("Ramp", { detail = "made" }) sound.play("ramp.wav") emit("ramp") end)
        switch.exit:on_hit(function() error("broken rule") end)
        ball_device.scoop:on_enter(function(scoop) scoop:hold("5s") end)
        """;

    [Fact]
    public void Each_test_plays_on_a_fresh_machine()
    {
        var results = Run(
            """
            test("scores", function()
              start_game(2) plunge() hit(switch.target, 3) hit(switch.ramp)
              expect(player.score, 300)
              expect_between(#game.players, 2, 2)
              expect_pulses(coil.knocker, 3)
              expect_light(light.arrow, "red") expect_light(light.row, "off")
              expect_display("Ramp made") expect_sound("ramp.wav") expect_event("ramp", 1)
              drain()
              expect({ player.number, game.ball }, { 2, 1 })
            end)
            test("flips", function()
              expect(not game.running) expect(pulses(coil.knocker), 0) expect(_G.hit, "the rules' own")
              start_game() press(flipper.left) expect_coil(coil.left, "on") release(flipper.left) expect_coil(coil.left, "off")
            end)
            test("plays to the end", function()
              start_game() plunge() hit(switch.scoop)
              expect(ball_device.scoop.count, 1)
              drain() game.ball_save("1min") game.multiball(3) lose_ball() lose_ball()
              expect(game.running, false)
            end)
            """
        );
        Assert.Equal(["scores: ", "flips: ", "plays to the end: "], results.Select(result => $"{result.Name}: {result.Failure}"));
    }

    [Fact]
    public void A_failure_gives_file_line_expected_and_actual()
    {
        (string Line, string Failure)[] cases =
        [
            ("expect(player.score, 5)", "expected 5, but got 0"),
            ("expect({ 1 }, { 1, a = 'b' }, 'the list')", "the list: expected { 1, a = \"b\" }, but got { 1 }"),
            ("expect(player.nothing)", "expected true, but got nil"),
            ("expect(1, nil)", "expected nil, but got 1"),
            ("expect_between(0/0, 1, 2)", "expected a number from 1 to 2, but got "),
            ("expect_pulses(coil.knocker, 1)", "coil \"knocker\": expected 1 pulse, but got 0"),
            ("expect_coil(coil.left, 'on')", "coil \"left\": expected on, but got off"),
            ("expect_light(light.row, 'red')", "light \"row[1]\": expected red, but got off"),
            ("expect_event('ramp')", "event \"ramp\": expected at least 1, but got 0"),
            ("hit(switch.ramp) expect_display('Jackpot')", "expected \"Jackpot\", but got { \"Ramp made\" }"),
            ("expect_sound('a.wav')", "expected \"a.wav\", but got nothing"),
            ("start_game() drain()", "no ball is on the playfield, so plunge() first; the balls are at: "),
            ("plunge()", "no ball is waiting to be plunged"),
            ("while true do end", "stopped, because it ran too long"),
        ];
        var results = Run(string.Join('\n', cases.Select(each => $"test('t', function() {each.Line} end)")));
        Assert.Equal(cases.Length, results.Count);
        Assert.All(cases.Index(), each =>
            Assert.StartsWith($"tests/game.lua:{each.Index + 1}: {each.Item.Failure}", results[each.Index].Failure)
        );
    }

    [Fact]
    public void An_error_in_the_rules_fails_the_test_that_met_it() =>
        Assert.Equal(
            ["rules/main.lua:4: broken rule", null],
            Run("test('a', function() hit(switch.exit) end) test('b', function() hit(switch.ramp) end)")
                .Select(result => result.Failure)
        );

    [Fact]
    public void A_test_that_waits_for_ever_fails_where_it_waits() =>
        Assert.Equal(
            "tests/game.lua:2: the test was still waiting here after 2s of machine time",
            Assert.Single(Run("test('a', function()\n wait_for('never')\n end)", 2.Seconds())).Failure
        );

    [Fact]
    public void A_file_that_does_not_load_is_one_failure() =>
        Assert.Equal("tests/game.lua:2: no", Assert.Single(Run("test('a', print)\nerror('no')")).Failure);

    private static List<TestResult> Run(string tests, TimeSpan? patience = null)
    {
        using var folder = new MachineFolder(Scripted.GameYaml).Write("rules/main.lua", Rules).Write("tests/game.lua", tests);
        return [.. TestRunner.Run(folder.Load(), seed: 0, patience)];
    }
}
