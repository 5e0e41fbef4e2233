using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Simulation;
using Backbox.Controller.Simulation.Balls;
using static Backbox.Tests.Game.HandPlay;

namespace Backbox.Tests.Game;

public sealed class EjectTests
{
    [Fact]
    public void A_ball_that_arrives_as_another_is_served_and_plunged_at_once_causes_no_second_serve()
    {
        using var table = ByHand(Yaml(Outhole, "installed_balls: 3"), "t1", "t2");
        table.Hit("start").WaitUntil(() => table.Coil("trough").Kicks == 1);
        table.Close("outhole").Open("t2").Wait(100.Ms()).Hit("lane").Open("outhole").Close("t2").Wait(10.Seconds());
        Assert.Equal((1, 1, 1), (table.Coil("trough").Kicks, table.Balls.InPlay, table.Balls.OnPlayfield));
        Assert.Empty(table.Heard("ball_drained"));
    }

    [Fact]
    public void A_drain_during_a_multiball_serve_is_both_a_drain_and_a_good_eject()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        table.Game.Turn.AddBall();
        table.WaitUntil(() => table.Coil("trough").Kicks == 2).Drain();
        Assert.Equal((2, 1, 1), (table.Coil("trough").Kicks, table.Balls.InPlay, table.Steel.OnPlayfield));
        Assert.Equal(["1"], table.Heard("ball_drained"));
    }

    [Fact]
    public void Chatter_on_the_entrance_switch_after_an_eject_is_no_drain()
    {
        using var table = ByHand(Yaml(Entrance, "installed_balls: 3"), "t1");
        table.Hit("start").WaitUntil(() => table.Coil("trough").Kicks == 1);
        table.Open("t1").Wait(200.Ms()).Hit("t1").Hit("t1").Close("lane").Wait(300.Ms()).Hit("t1").Wait(5.Seconds());
        Assert.Equal((2, 1), (table.Balls.Devices["trough"].Count, table.Balls.InPlay));
        Assert.Equal(["ball_device \"shooter\""], table.Heard("ball_entered"));
    }

    [Fact]
    public void A_ball_on_the_jam_switch_is_no_drain_and_gets_the_jam_pulse()
    {
        using var table = Table.Start(Yaml(Modern));
        table.Steel.Plan("trough", Mishap.FallBack);
        table.StartGame();
        Assert.Equal(2, table.Coil("trough").Kicks);
        Assert.InRange(table.Coil("trough").OnTime, 24.Ms(), 28.Ms());
        Assert.Equal(1, table.Steel.CountIn("shooter"));
        Assert.Empty(table.Heard("ball_drained"));
    }

    [Fact]
    public void A_missing_ball_that_turns_up_during_a_jam_is_not_taken_for_the_one_on_the_jam_switch()
    {
        using var table = ByHand(Yaml(Modern), "t1", "t2", "t3");
        table.Hit("start").WaitUntil(() => table.Coil("trough").Kicks == 1);

        table.Open("t3").Close("jam").Wait(800.Ms()).Close("scoop").Wait(1.Seconds());

        Assert.Empty(table.Heard("ball_launched"));
        Assert.Equal(2, table.Wait(2.Seconds()).Coil("trough").Kicks);
    }

    [Fact]
    public void A_jam_that_shifts_the_whole_row_off_its_switches_lets_no_ball_out()
    {
        using var table = ByHand(Yaml(Modern), "t1", "t2", "t3");
        table.Hit("start").WaitUntil(() => table.Coil("trough").Kicks == 1);
        table.Open("t1").Open("t2").Open("t3").Close("jam").WaitUntil(() => table.Coil("trough").Kicks == 2);
        table.Wait(100.Ms()).Open("jam").Close("t1").Close("t2").Close("lane").Wait(5.Seconds());
        Assert.Equal((1, 2, 0), (table.Balls.InPlay, table.Balls.Devices["trough"].Count, table.Balls.OnPlayfield));
        Assert.InRange(table.Coil("trough").OnTime, 24.Ms(), 28.Ms());
        Assert.Empty(table.Heard("multiball_started"));
    }

    [Fact]
    public void An_entrance_switch_that_a_ball_passes_twice_counts_it_once_within_ignore_repeats()
    {
        var yaml = Yaml(Entrance, game: null).Replace("lock1: { ", "lock1: { ignore_repeats: 1s, ");
        using var table = ByHand(yaml, "t1").Hit("lock1").Wait(400.Ms()).Hit("lock1").Wait(2.Seconds());
        Assert.Equal(1, table.Balls.Devices["lock"].Count);
        Assert.Equal(2, table.Hit("lock1").Wait(2.Seconds()).Balls.Devices["lock"].Count);
    }

    [Fact]
    public void A_drain_is_seen_although_a_ball_stays_on_the_jam_switch()
    {
        using var table = Table.Start(Yaml(Modern, "balls: 1")).StartGame().Plunge();
        table.Steel.Plan("trough", Mishap.FallBack);
        table.Game.Turn.AddBall();
        table.WaitUntil(() => table.Coil("trough").Kicks == 2).Game.Turn.Tilt();
        Assert.Equal((4, false), (table.Drain().Balls.Devices["trough"].Count, table.Game.IsRunning));
    }

    [Fact]
    public void A_scoop_that_two_balls_take_turns_in_is_not_given_up()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        table.Game.Turn.AddBall();
        table.Settle().Steel.Shoot("scoop");
        for (var kicks = 1; kicks <= 7; kicks++)
        {
            table.WaitUntil(() => table.Coil("scoop").Kicks == kicks).Wait(100.Ms()).Steel.Shoot("scoop");
        }

        Assert.Equal((2, 2), (table.Settle().Balls.InPlay, table.Steel.OnPlayfield));
    }

    [Fact]
    public void Retries_stop_at_the_limit_with_a_message_and_the_next_game_tries_again()
    {
        using var table = Table.Start(Yaml(Modern));
        table.Steel.Plan("trough", Enumerable.Repeat(Mishap.FallBack, 5));
        table.StartGame().Wait(10.Seconds());
        Assert.Equal((5, GamePhase.Attract), (table.Coil("trough").Kicks, table.Game.Phase));
        Assert.Contains(table.Log, line =>
            line.Contains("\"trough\" has given up after 5 failed ejects. A ball is on its jam switch")
        );
        Assert.Equal(1, table.StartGame().Steel.CountIn("shooter"));
    }

    [Fact]
    public void A_jam_switch_that_sticks_makes_no_ball_and_weakens_no_pulse()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        table.Close("jam").Wait(2.Seconds());
        Assert.Equal((1, 3), (table.Game.Ball, table.Balls.Devices["trough"].Count));
        table.Drain();
        Assert.Equal((2, 4), (table.Game.Ball, table.Balls.Total));
        Assert.InRange(table.Coil("trough").OnTime, 38.Ms(), 42.Ms());
    }

    [Theory]
    [InlineData("installed_balls: 3", "scoop", 600)]
    [InlineData("installed_balls: 3", "t4", 900)]
    [InlineData("", "lock1", 4000)]
    [InlineData("", "lane", 600)]
    public void A_finger_on_a_device_s_switch_leaves_no_ball_for_the_next_game_to_wait_for(string game, string name, int time)
    {
        using var table = ByHand(Yaml(Modern, game), "t1", "t2", "t3");
        table.Close(name).Wait(time.Ms()).Open(name).Wait(5.Seconds()).Hit("start");
        Assert.Equal((3, GamePhase.Playing), (table.Balls.Total, table.Game.Phase));
    }

    [Theory]
    [InlineData(600)]
    [InlineData(3000)]
    public void A_ball_too_many_that_nothing_else_feels_makes_no_multiball(int time)
    {
        using var table = Table.Start(Yaml(Modern, "installed_balls: 4")).StartGame();
        table.Close("scoop").Wait(time.Ms()).Open("scoop").Settle().Plunge().Drain();
        Assert.Equal((2, 4), (table.Game.Ball, table.Balls.Total));
        Assert.Empty(table.Heard("multiball_started"));
    }

    [Fact]
    public void A_ball_too_many_that_goes_on_to_hit_something_joins_the_turn()
    {
        using var table = Table.Start(Yaml(Modern, "installed_balls: 4")).StartGame();
        table.Close("scoop").WaitUntil(() => table.Coil("scoop").Kicks == 1).Open("scoop").Wait(400.Ms()).Hit("ramp").Settle();
        Assert.Equal((2, 5), (table.Balls.InPlay, table.Balls.Total));
    }

    [Fact]
    public void A_ball_on_a_dead_jam_switch_is_freed_by_the_search_and_waits_for_the_player()
    {
        using var table = ByHand(Yaml(Modern, "ball_search: 2s"), "t1", "t2");
        table.Hit("start").WaitUntil(() => table.Coil("trough").Kicks == 1).Open("t2");
        table.WaitUntil(() => table.Coil("trough").Kicks == 2, 60.Seconds());
        var launches = table.Wait(100.Ms()).Close("lane").Coil("launcher").Kicks;
        table.Wait(5.Seconds());
        Assert.Equal((1, 0, launches), (table.Balls.InPlay, table.Balls.Missing, table.Coil("launcher").Kicks));
    }

    [Fact]
    public void A_release_that_frees_two_balls_puts_both_in_play_and_cancels_the_second_release()
    {
        using var table = LockTwo();
        table.Steel.Plan("lock", Mishap.TwoBalls);
        Assert.Equal(2, table.Balls.Devices["lock"].Release());
        table.Settle();
        Assert.Equal((1, 3), (table.Coil("lock").Kicks, table.Balls.InPlay));
    }

    [Fact]
    public void A_ball_that_escapes_a_lock_keeps_the_turn_going_until_it_drains_too()
    {
        using var table = LockTwo();
        table.Steel.Plan("lock", Mishap.TwoBalls);
        table.Balls.Devices["lock"].Release(1);
        table.Settle().Drain().Drain();
        Assert.Equal((1, 0), (table.Game.Ball, table.Balls.Locked));
        Assert.Equal(2, table.Drain().Game.Ball);
    }

    [Fact]
    public void Two_balls_from_one_trough_eject_both_count()
    {
        using var table = Table.Start(Yaml(Outhole));
        table.Steel.Plan("trough", Mishap.TwoBalls);
        table.StartGame().Plunge().Plunge().Drain();
        Assert.Equal(1, table.Game.Ball);
        Assert.Equal(2, table.Drain().Game.Ball);
    }

    [Fact]
    public void A_weak_plunge_rolls_back_and_waits_for_the_player()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame();
        table.Steel.Plan("shooter", Mishap.FallBack);
        table.Plunge().Wait(30.Seconds());
        Assert.Equal((0, 1), (table.Coil("launcher").Kicks, table.Steel.CountIn("shooter")));
        Assert.Empty(table.Heard("ball_search_started"));
    }

    [Fact]
    public void A_launch_button_fires_the_plunger_even_before_the_ball_is_counted()
    {
        using var table = Table.Start(Yaml(Entrance, "installed_balls: 3"));
        table.Hit("launch").Hit("start").WaitUntil(() => table.Machine.Switches["lane"].IsActive);
        Assert.Equal(0, table.Coil("launcher").Kicks);
        Assert.Equal(1, table.Hit("launch").Settle().Steel.OnPlayfield);
    }

    [Fact]
    public void A_trough_that_cannot_see_a_failed_eject_learns_of_it_from_the_empty_shooter_lane()
    {
        using var table = Table.Start(Yaml(Entrance, "installed_balls: 2"));
        table.Steel.Plan("trough", Mishap.Dud);
        table.StartGame();
        Assert.Equal(
            (2, 1, 1),
            (table.Coil("trough").Kicks, table.Steel.CountIn("shooter"), table.Balls.Devices["trough"].Count)
        );
    }

    [Fact]
    public void A_ball_that_falls_back_into_a_scoop_has_not_entered_twice()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        var hits = 0;
        table.Machine.SwitchChanged += changed => hits += changed is { Name: "scoop", IsActive: true } ? 1 : 0;
        table.Steel.Plan("scoop", Mishap.FallBack);
        table.Shoot("scoop");
        Assert.Equal((2, 1), (table.Coil("scoop").Kicks, hits));
        Assert.Single(table.Heard("ball_entered"), device => device.Contains("scoop"));
    }

    [Fact]
    public void A_ball_trapped_in_a_scoop_is_replaced_and_the_game_goes_on()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        table.Steel.Plan("scoop", Enumerable.Repeat(Mishap.Dud, 5));
        table.Shoot("scoop");
        Assert.True(table.Balls.Devices["scoop"].IsStuck);
        Assert.Equal(1, table.Game.Ball);
        Assert.Equal(2, table.Plunge().Drain().Game.Ball);
    }

    [Fact]
    public void An_eject_that_the_safety_gate_refuses_is_made_later()
    {
        using var table = Table
            .Start(Yaml(Modern).Replace("launcher: { at: 0-0-9,", "launcher: { at: 0-0-9, rest: 8s,"))
            .StartGame()
            .Plunge();
        table.Game.Turn.StartMultiball(3);
        table.Settle();
        Assert.Equal((2, 3), (table.Coil("launcher").Kicks, table.Steel.OnPlayfield));
        Assert.Empty(table.Heard("eject_failed"));
    }

    [Fact]
    public void A_hold_keeps_the_ball_in_a_scoop_until_it_is_released_or_runs_out()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        var hold = table.Balls.Devices["scoop"].Hold();
        Assert.Equal(1, table.Shoot("scoop").Wait(5.Seconds()).Steel.CountIn("scoop"));
        hold.Release();
        Assert.Equal(0, table.Settle().Steel.CountIn("scoop"));
        table.Balls.Devices["scoop"].Hold(3.Seconds());
        Assert.Equal(0, table.Shoot("scoop").Wait(4.Seconds()).Steel.CountIn("scoop"));
        Assert.Contains(table.Log, line => line.Contains("held ball_device \"scoop\" for 3s"));
    }

    [Fact]
    public void A_device_sends_its_ball_where_the_rules_say_and_the_diverter_follows()
    {
        using var table = Table.Start(Yaml(Subway)).StartGame().Shoot("scoop");
        var scoop = table.Balls.Devices["scoop"];
        Assert.Equal((1, 0), (table.Coil("outhole").Kicks, table.Coil("flap").Kicks));
        scoop.Hold();
        table.Shoot("scoop");
        Assert.Equal((BallAnswer.NoWay, BallAnswer.Done), (scoop.Eject("trough"), scoop.Eject("lock")));
        table.Settle();
        Assert.Equal((1, 1, 1), (table.Coil("outhole").Kicks, table.Coil("lock").Kicks, table.Balls.InPlay));
    }

    [Fact]
    public void Balls_left_in_devices_at_power_on_are_sent_home_one_pulse_at_a_time_before_a_ball_is_served()
    {
        using var table = Table.Start(Yaml(Modern), new SimulationOptions { BallsAt = ["trough", "scoop", "lock"] }).StartGame();
        Assert.True((table.Coil("scoop").LastHigh - table.Coil("lock").LastHigh).Duration() >= 60.Ms());
        Assert.Equal((2, GamePhase.BallStarting), (table.Steel.OnPlayfield, table.Game.Phase));
        table.Drain().Drain();
        Assert.Equal((1, GamePhase.Playing, 1), (table.Game.Ball, table.Game.Phase, table.Steel.CountIn("shooter")));
    }

    [Fact]
    public void A_ball_left_at_a_hand_plunger_is_the_first_to_be_played()
    {
        using var table = Table
            .Start(Yaml(Outhole), new SimulationOptions { BallsAt = ["trough", "shooter", "outhole"] })
            .StartGame();
        Assert.Equal((0, 2), (table.Coil("trough").Kicks, table.Steel.CountIn("trough")));
        Assert.Equal(2, table.Plunge().Drain().Game.Ball);
    }

    [Fact]
    public void A_trough_switch_that_never_stops_chattering_does_not_stop_the_serve()
    {
        using var table = Table.Start(Yaml(Modern, "installed_balls: 2")).Hit("t4").Hit("start");
        for (var hit = 0; hit < 100; hit++)
        {
            table.Hit("t4");
        }

        Assert.Equal((1, 2), (table.Steel.CountIn("shooter"), table.Balls.Total));
    }

    [Theory]
    [InlineData(null, false)]
    [InlineData("", true)]
    public void With_no_game_or_at_the_bench_a_ball_moves_only_when_asked(string? game, bool isBench)
    {
        using var table = Table.Start(
            Yaml(Modern, game),
            new SimulationOptions { BallsAt = ["trough", "scoop"] },
            new() { IsBench = isBench }
        );
        Assert.Equal(["trough", "scoop"], table.Hit("start").Wait(3.Seconds()).Steel.Places);
        Assert.Equal(BallAnswer.Done, table.Balls.Devices["trough"].Eject());
        Assert.Equal(["shooter", "scoop"], table.Settle().Wait(3.Seconds()).Steel.Places);
    }

    private static Table LockTwo()
    {
        var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        table.On("ball_entered", () =>
            _ = table.Balls.Locked < 2 && table.Coil("lock").Kicks == 0 ? table.Balls.Devices["lock"].Lock() : default
        );
        return table.Shoot("lock").Plunge().Shoot("lock").Plunge();
    }
}
