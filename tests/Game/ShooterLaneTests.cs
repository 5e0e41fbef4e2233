using Backbox.Controller.Engine.Game;
using static Backbox.Tests.Game.HandPlay;

namespace Backbox.Tests.Game;

public sealed class ShooterLaneTests
{
    [Theory]
    [InlineData("jam")]
    [InlineData("t2")]
    public void A_ball_that_brushes_the_lane_and_bounces_back_into_the_trough_is_served_again(string landsOn)
    {
        using var table = ByHand(Yaml(Modern), "t1", "t2").Hit("start").Kicked("trough", 1).Open("t2");
        table.Wait(200.Ms()).Hit("lane").Wait(900.Ms()).Close(landsOn).Kicked("trough", 2);
        Assert.Equal(1, table.Game.Ball);
        Assert.Empty(table.Heard("ball_launched"));
    }

    [Fact]
    public void A_ball_that_is_plunged_before_it_settles_and_drains_at_once_has_been_played()
    {
        using var table = ByHand(Yaml(Modern), "t1", "t2").Hit("start").Kicked("trough", 1).Open("t2");
        table.Wait(200.Ms()).Hit("lane").Wait(500.Ms()).Hit("target").Wait(1.Seconds()).Close("t2").Wait(1.Seconds());
        Assert.Equal(2, table.Game.Ball);
    }

    [Theory]
    [InlineData(900)]
    [InlineData(2800)]
    public void Weak_plunges_use_up_none_of_the_ball_save(int timeAway)
    {
        using var table = ByHand(Yaml(Modern, "ball_save: 5s"), "t1", "t2").ServeFirst("t2");
        for (var plunge = 0; plunge < 3; plunge++)
        {
            table.Open("lane").Wait(timeAway.Ms()).Close("lane").Wait(2500.Ms());
        }

        Assert.Equal(5.Seconds(), table.Game.Turn.BallSaveLeft);
        Assert.False(table.PlungeByHand().Wait(2.Seconds()).Game.Turn.IsBallSaveOn);
    }

    [Fact]
    public void The_ball_save_waits_while_a_ball_that_has_been_in_play_lies_at_a_hand_plunger()
    {
        using var table = ByHand(Yaml(Outhole, "ball_save: 8s"), "t1", "t2").ServeFirst("t2").PlungeByHand();
        Assert.InRange(table.Close("lane").Wait(10.Seconds()).Game.Turn.BallSaveLeft, 4.Seconds(), 5.Seconds());
    }

    [Fact]
    public void The_launch_button_is_heard_as_soon_as_a_weak_plunge_has_rolled_back()
    {
        var yaml = Yaml(Modern).Replace("hand_plunger: true", "hand_plunger: true, launch_button: launch");
        using var table = ByHand(yaml, "t1", "t2").ServeFirst("t2").Open("lane").Wait(600.Ms()).Close("lane");
        Assert.Equal(1, table.Wait(400.Ms()).Hit("launch").Wait(2.Seconds()).Coil("launcher").Kicks);
    }

    [Fact]
    public void A_multiball_that_a_lock_starts_launches_the_ball_that_was_to_replace_the_locked_one()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        table.Balls.Devices["lock"].Hold(5.Seconds());
        table.Shoot("lock").Balls.Devices["lock"].Lock();
        table.Game.Turn.StartMultiball(3);
        Assert.Equal(3, table.Wait(5.Seconds()).Settle().Steel.OnPlayfield);
    }

    [Fact]
    public void With_a_dead_lane_switch_the_drain_of_an_added_ball_is_not_taken_for_a_failed_serve()
    {
        using var table = ByHand(Yaml(Modern), "t1", "t2", "t3").ServeFirst("t3").PlungeByHand();
        table.Game.Turn.AddBall();
        table.Kicked("trough", 2).Open("t2").Wait(8.Seconds()).Hit("target").Close("t2").Wait(2.Seconds());
        Assert.Equal((1, 2), (table.Balls.InPlay, table.Coil("trough").Kicks));
    }

    [Theory]
    [InlineData(false, GamePhase.Playing)]
    [InlineData(true, GamePhase.BallStarting)]
    public void A_new_game_takes_over_a_ball_left_in_a_lane_with_no_switch_but_waits_for_one_in_play(bool isOut, GamePhase phase)
    {
        using var table = ByHand(Yaml(SingleBall), "t1").Hit("start").Kicked("trough", 1).Open("t1").Wait(4.Seconds());
        table.Hit("slam").Hit(isOut ? "target" : "launch").Hit("start");
        Assert.Equal((phase, 1), (table.Game.Phase, table.Coil("trough").Kicks));
        Assert.Equal(isOut ? 1 : 2, table.Hit("target").Close("t1").Wait(1.Seconds()).Game.Ball);
    }
}
