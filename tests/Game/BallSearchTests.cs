using Backbox.Controller.Engine.Game;
using Backbox.Controller.Simulation;
using static Backbox.Tests.Game.HandPlay;

namespace Backbox.Tests.Game;

public sealed class BallSearchTests
{
    private const string Quick = "ball_search: 3s, search_rounds: 1";

    [Fact]
    public void Switches_that_the_search_shakes_neither_score_nor_end_it_but_any_other_does()
    {
        using var table = Table.Start(Yaml(Modern, "ball_search: 3s")).StartGame().Plunge();
        table.Machine.SwitchChanged += changed => table.Game.Score(changed.IsActive ? 10 : 0);
        table
            .WaitUntil(() => table.Coil("sling").Kicks == 1)
            .Hit("sling")
            .WaitUntil(() => table.Coil("bank").Kicks == 1)
            .Wait(1.Seconds());
        Assert.Equal((true, 0), (table.Balls.IsSearching, table.Game.Player!.Score));
        Assert.Equal((1, 1, 1), (table.Coil("scoop").Kicks, table.Coil("kickback").Kicks, table.Coil("trough").Kicks));
        table.Hit("target");
        Assert.Equal((false, 10), (table.Balls.IsSearching, table.Game.Player!.Score));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_second_round_moves_a_bank_both_ways_and_leaves_it_as_it_was_though_the_ball_is_found(bool isDown)
    {
        using var table = Table.Start(Yaml(Modern, "ball_search: 3s")).StartGame().Plunge();
        var bank = table.Machine.Mechanisms.DropBanks["bank"];
        Assert.True(!isDown || bank.KnockDown());
        table.Wait(1.Seconds()).WaitUntil(() => bank.DownCount == (isDown ? 0 : 2), 30.Seconds());
        table.Hit("target").Wait(2500.Ms());
        Assert.Equal((false, isDown ? 2 : 0), (table.Balls.IsSearching, bank.DownCount));
        Assert.Empty(table.Heard("drop_target_down"));
    }

    [Fact]
    public void The_last_round_frees_a_ball_that_is_queuing_behind_a_full_lock()
    {
        using var table = Table.Start(Yaml(Outhole, Quick)).StartGame().Plunge();
        table.On("ball_entered", () => table.Balls.Devices["lock"].Lock()).Shoot("lock").Plunge().Shoot("lock").Plunge();
        table.Shoot("lock").WaitUntil(() => table.Steel.OnPlayfield == 1).Wait(1.Seconds()).Hit("target");
        Assert.Equal((2, 1, 0), (table.Balls.Locked, table.Balls.InPlay, table.Balls.Missing));
        Assert.Equal(2, table.Drain().Game.Ball);
    }

    [Fact]
    public void A_ball_that_falls_back_from_the_lane_long_after_its_eject_is_kicked_by_the_search()
    {
        using var table = ByHand(Yaml(Modern, "ball_search: 2s"), "t1", "t2").Hit("start").Kicked("trough", 1).Open("t2");
        table.Hit("lane").Wait(4.Seconds()).Close("jam").WaitUntil(() => table.Coil("trough").Kicks == 2, 30.Seconds());
        table.Open("jam").Wait(200.Ms()).Close("lane").Wait(2.Seconds());
        Assert.Equal((1, 1, 0), (table.Game.Ball, table.Balls.Devices["shooter"].Count, table.Balls.Missing));
    }

    [Fact]
    public void A_ball_that_is_not_found_is_written_off_and_replaced_and_later_taken_back()
    {
        using var table = Table.Start(Yaml(Modern, Quick)).StartGame().Plunge();
        table.WaitUntil(() => table.Balls.Missing == 1, 30.Seconds()).Settle();
        Assert.Equal((1, 1), (table.Game.Ball, table.Steel.CountIn("shooter")));
        table.Drain();
        Assert.Equal((1, 0, 3), (table.Game.Ball, table.Balls.Missing, table.Balls.Free));
        Assert.Single(table.Heard("ball_found"));
    }

    [Fact]
    public void A_turn_whose_drains_go_unseen_gets_one_replacement_and_then_ends()
    {
        using var table = Table.Start(Yaml(Modern, Quick)).StartGame();
        table.Plunge().WaitUntil(() => table.Balls.Missing == 1, 30.Seconds()).Settle();
        table.Plunge().WaitUntil(() => table.Balls.Missing == 2, 30.Seconds()).Settle();
        Assert.Equal(2, table.Game.Ball);
    }

    [Fact]
    public void Losing_the_only_ball_ends_the_game_and_no_other_starts_until_it_is_back()
    {
        using var table = Table.Start(Yaml(SingleBall, Quick)).StartGame().Hit("target");
        table.WaitUntil(() => table.Game.Phase == GamePhase.Attract, 30.Seconds()).Hit("start");
        Assert.Equal(["balls are missing"], table.Heard("start_refused"));
        Assert.True(table.Balls.IsSearching);
        Assert.Equal(GamePhase.Playing, table.Drain().StartGame().Game.Phase);
    }

    [Fact]
    public void A_cradled_ball_is_not_searched_for()
    {
        using var table = Table.Start(Yaml(Modern, Quick)).StartGame().Plunge();
        Assert.Empty(table.Close("left_button").Wait(10.Seconds()).Heard("ball_search_started"));
        Assert.Single(table.Open("left_button").Wait(5.Seconds()).Heard("ball_search_started"));
    }

    [Fact]
    public void A_ball_that_may_be_in_a_shooter_lane_with_no_switch_is_not_searched_for()
    {
        using var table = Table.Start(Yaml(SingleBall, Quick)).StartGame();
        Assert.Empty(table.Wait(20.Seconds()).Heard("ball_search_started"));
    }

    [Fact]
    public void A_switch_that_keeps_closing_by_itself_does_not_put_the_search_off_for_ever()
    {
        using var table = Table.Start(Yaml(Modern, Quick)).StartGame().Plunge();
        for (var hit = 0; hit < 70; hit++)
        {
            table.Hit("target").Wait(2.Seconds());
        }

        Assert.Single(table.Heard("ball_search_started"));
    }

    [Fact]
    public void A_game_starts_with_balls_missing_unless_it_needs_them()
    {
        var twoOfThree = new SimulationOptions { BallsAt = ["trough", "trough"] };
        using var easy = Table.Start(Yaml(Modern, "installed_balls: 3"), twoOfThree).StartGame();
        using var strict = Table.Start(Yaml(Modern, "installed_balls: 3, min_balls: 3"), twoOfThree).Hit("start");
        Assert.Equal((GamePhase.Playing, GamePhase.Attract), (easy.Game.Phase, strict.Game.Phase));
        Assert.Contains(easy.Log, line => line.Contains("counts 2 balls, but installed_balls is 3"));
    }
}
