using Backbox.Controller.Simulation.Testing;

namespace Backbox.Tests.Recording;

public class WrittenTestTests
{
    [Theory]
    [InlineData(null, 2)]
    [InlineData(2, 1)]
    public void It_passes_on_the_recorded_rules(int? game, int starts)
    {
        using var evening = new Evening().PlayGame().PlayGame();
        var lines = evening.WriteTest(game).Split('\n');
        Assert.Null(Run(evening));
        Assert.Equal(starts, lines.Count(line => line.Contains("pressed(switch.start)")));
        Assert.Contains(lines, line =>
            line.Contains("pressed(switch.target)")
            && line.EndsWith("expect_scores(100) expect_pulses(coil.knocker, 1)", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("score(100)", "score(150)", "pressed(switch.target)", "the score of player 1: expected 100, but got 150")]
    [InlineData("coil.knocker:pulse()", "", "pressed(switch.target)", "expected 1 pulse, but got 0")]
    [InlineData("coil.magnet:hold()", "", "pressed(switch.ramp)", "expected on, but got off")]
    [InlineData(
        "local ticks",
        "switch.button:on_hit(function() score(1) end) local ticks",
        "pressed(switch.button)",
        "the score of player 1"
    )]
    public void It_fails_at_the_move_that_other_rules_answer_differently(string from, string to, string move, string words)
    {
        using var evening = new Evening().PlayGame();
        var line = Array.FindIndex(evening.WriteTest().Split('\n'), each => each.Contains(move)) + 1;
        var failure = Run(evening.EditRules(from, to));
        Assert.StartsWith($"tests/odd.lua:{line}: ", failure);
        Assert.Contains(words, failure);
    }

    [Fact]
    public void Its_lines_are_what_is_played()
    {
        using var evening = new Evening().PlayGame();
        evening.WriteTest();
        Assert.Contains(
            "expected 100, but got 0",
            Run(evening.Edit("tests/odd.lua", "pressed(switch.target)", "pressed(switch.button)"))
        );
    }

    [Theory]
    [InlineData("wait('2s') expect(game.running, false) expect_event('game_ended', 1)", null)]
    [InlineData("at(20, pressed(switch.start)) at(21) expect(game.running)", null)]
    [InlineData("hit(switch.target)", "a recorded test has no hit()")]
    [InlineData("at(20, switch.start)", "pressed(switch) or released(switch)")]
    [InlineData("at(1e6)", "still waiting here 10min after the end of its recording")]
    public void A_builder_can_add_to_it(string addition, string? words)
    {
        using var evening = new Evening().PlayGame();
        evening.WriteTest();
        var failure = Run(evening.Edit("tests/odd.lua", "\nend)", $"\n{addition}\nend)"));
        Assert.True(words is null ? failure is null : failure?.Contains(words) == true, failure);
    }

    [Fact]
    public void It_begins_after_the_last_reload_and_lives_through_a_lost_board()
    {
        using var evening = new Evening().Hit("start", "ramp");
        evening.Post(() => evening.Host.Load()).Hit("ramp").Simulation.Connector["0"].Unplug();
        evening.WaitUntil(() => !evening.Machine.IsReady).Wait(1.Seconds()).Simulation.Connector["0"].Plug();
        evening.WaitUntil(() => evening.Machine.IsReady).Hit("ramp", "drain");
        Assert.Equal(2, evening.WriteTest().Split("pressed(switch.ramp)").Length - 1);
        Assert.Null(Run(evening));
    }

    [Fact]
    public void A_test_with_no_play_in_it_is_not_written()
    {
        using var evening = new Evening().PlayGame();
        evening.Post(() => evening.Host.Load()).Wait(1.Seconds());
        Assert.StartsWith("there is nothing to test", Assert.Throws<RecordingException>(() => evening.WriteTest()).Message);
        evening.WriteTest(game: 1);
        Assert.Null(Run(evening));
    }

    [Fact]
    public void It_survives_Windows_line_ends_but_not_the_loss_of_a_line_of_its_appendix()
    {
        using var evening = new Evening().PlayGame();
        var lines = evening.WriteTest().Split('\n').ToList();
        evening.Folder.Write("tests/odd.lua", string.Join("\r\n", lines));
        Assert.Null(Run(evening));

        lines.RemoveAt(lines.Count - 4);
        evening.Folder.Write("tests/odd.lua", string.Join('\n', lines));
        Assert.StartsWith("the comment that ends tests/odd.lua is", Run(evening));
    }

    private static string? Run(Evening evening) => Assert.Single(TestRunner.Run(evening.Folder.Load(), seed: 0)).Failure;
}
