using Backbox.Controller.Engine.Game;
using static Backbox.Tests.Game.HandPlay;

namespace Backbox.Tests.Game;

/// <summary>Switches that fail, balls that hang or are taken out, and drains at awkward moments.</summary>
public sealed class TroughTests
{
    [Theory]
    [InlineData("t1")]
    [InlineData("t2")]
    [InlineData("t3")]
    public void A_switch_that_dies_under_a_ball_does_not_hide_the_next_drain(string dead)
    {
        using var table = Full().ServeFirst("t4").PlungeByHand().Open(dead).Wait(5.Seconds());
        table.Hit("target").Close("t4").Wait(1.Seconds());
        Assert.Equal((2, 0, 4), (table.Game.Ball, table.Balls.Missing, table.Balls.Total));
        Assert.Contains(table.Log, line => line.Contains("ball_device \"trough\"") && line.EndsWith("failing?"));
    }

    [Theory]
    [InlineData("t2")]
    [InlineData("t3")]
    public void A_ball_that_is_slow_to_find_its_switch_after_a_kick_makes_no_multiball_and_no_drain(string late)
    {
        using var table = Full("ball_save: 60s").ServeFirst("t4", late).PlungeByHand().Close(late).Wait(2.Seconds());
        Assert.Equal((1, 3, 1), (table.Balls.InPlay, table.Balls.Devices["trough"].Count, table.Coil("trough").Kicks));
        Assert.Empty(table.Heard("multiball_started").Concat(table.Heard("ball_saved")));
    }

    [Fact]
    public void Two_balls_that_are_kicked_into_the_lane_and_plunged_together_must_both_drain()
    {
        using var table = Full().ServeFirst("t4", "t3").PlungeByHand();
        Assert.Equal(1, table.Close("t3").Wait(2.Seconds()).Game.Ball);
        Assert.Equal(2, table.Close("t4").Wait(1.Seconds()).Game.Ball);
    }

    [Fact]
    public void A_ball_taken_out_between_games_delays_no_start_and_swallows_no_drain()
    {
        using var table = Full().Open("t4").Wait(5.Seconds()).ServeFirst("t3").PlungeByHand().Close("t3").Wait(1.Seconds());
        Assert.Equal((2, 1), (table.Game.Ball, table.Balls.Missing));
        Assert.Contains(table.Log, line => line.Contains("has left ball_device \"trough\" and arrived nowhere"));
    }

    [Fact]
    public void A_ball_that_the_entrance_switch_missed_holds_up_no_game_and_is_counted_when_the_trough_fills()
    {
        using var table = ByHand(Yaml(Entrance, "installed_balls: 3"), "outhole").Kicked("outhole", 1).Open("outhole");
        Assert.Equal(GamePhase.Playing, table.Wait(5.Seconds()).Hit("start").Game.Phase);
        table.Kicked("trough", 1).Hit("lane").Wait(700.Ms()).Hit("target").Wait(5.Seconds());
        table.Close("outhole").Kicked("outhole", 2).Open("outhole").Wait(400.Ms()).Close("t1").Wait(1.Seconds());
        Assert.Equal((2, 0, 3), (table.Game.Ball, table.Balls.Missing, table.Balls.Total));
    }

    [Fact]
    public void Two_drains_within_one_settle_time_end_one_turn()
    {
        using var table = Full().ServeFirst("t4").PlungeByHand();
        table.Game.Turn.AddBall();
        table.Kicked("trough", 2).Open("t3").Close("lane").Kicked("launcher", 1).PlungeByHand();
        table.Hit("t4").Close("t3").Wait(100.Ms()).Close("t4").Wait(1.Seconds());
        Assert.Equal(["1", "0"], table.Heard("ball_drained"));
        Assert.Equal(2, table.Game.Ball);
    }

    [Fact]
    public void A_second_drain_that_rolls_into_the_outhole_behind_the_first_is_no_failed_eject()
    {
        using var table = ByHand(Yaml(Outhole), "t1", "t2", "t3").ServeFirst("t3").PlungeByHand();
        table.Game.Turn.AddBall();
        table.Kicked("trough", 2).Open("t2").Close("lane").Wait(1.Seconds()).PlungeByHand();
        table.Close("outhole").Kicked("outhole", 1).Open("outhole").Wait(100.Ms()).Close("outhole").Wait(300.Ms()).Close("t2");
        Assert.Equal(2, table.Kicked("outhole", 2).Game.Ball);
        Assert.Empty(table.Heard("eject_failed"));
    }

    [Fact]
    public void A_drain_during_a_jam_is_one_drain_and_one_retry()
    {
        using var table = Full().ServeFirst("t4").PlungeByHand();
        table.Game.Turn.AddBall();
        table.Kicked("trough", 2).Open("t3").Close("jam").Wait(100.Ms()).Hit("t4").Close("t3").Kicked("trough", 3);
        table.Open("jam").Close("lane").Kicked("launcher", 1).PlungeByHand();
        Assert.Equal((1, 1, 3), (table.Game.Ball, table.Balls.InPlay, table.Balls.Devices["trough"].Count));
    }

    [Fact]
    public void A_drain_that_is_not_yet_counted_when_a_multiball_starts_is_saved_by_it()
    {
        using var table = Full().ServeFirst("t4").PlungeByHand().Close("t4").Wait(200.Ms());
        table.Game.Turn.StartMultiball(3, 10.Seconds());
        Assert.Equal((1, 3), (table.Wait(1.Seconds()).Game.Ball, table.Balls.InPlay));
        Assert.Single(table.Heard("ball_saved"));
    }

    [Fact]
    public void A_ball_that_flies_from_the_lock_into_the_scoop_is_not_taken_for_one_on_its_way_to_the_lane()
    {
        using var table = Full().ServeFirst("t4").PlungeByHand().Close("lock1").Kicked("lock", 1);
        table.Game.Turn.AddBall();
        table.Kicked("trough", 2).Open("t3").Wait(400.Ms()).Open("lock1").Close("scoop").Wait(800.Ms());
        Assert.Single(table.Heard("ball_launched"));
        table.Close("lane").Wait(400.Ms());
        Assert.Equal(["ball_device \"scoop\"", "ball_device \"shooter\""], table.Heard("ball_entered")[^2..]);
        Assert.Equal((2, 2), (table.Balls.InPlay, table.Coil("trough").Kicks));
    }

    private static Table Full(string game = "") => ByHand(Yaml(Modern, game), "t1", "t2", "t3", "t4");
}
