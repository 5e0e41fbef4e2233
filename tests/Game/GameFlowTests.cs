using Backbox.Controller.Engine.Balls;
using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Mechanisms;

namespace Backbox.Tests.Game;

public sealed class GameFlowTests
{
    [Fact]
    public void With_no_rules_two_players_take_their_turns_and_the_machine_returns_to_attract()
    {
        using var table = Table.Start(Yaml(Outhole, "balls: 2")).StartGame(players: 2);
        for (var ball = 0; ball < 4; ball++)
        {
            table.Plunge().Drain();
        }

        Assert.Equal(["1, 1, False", "2, 1, False", "1, 2, False", "2, 2, False"], table.Heard("ball_started"));
        Assert.Equal(
            ["ball_ending", "ball_ended", "game_ending", "game_ended", "match", "attract_started"],
            table
                .Events.Select(each => each.Name)
                .Where(name => name is not ("ball_ejecting" or "ball_ejected" or "ball_entered"))
                .TakeLast(6)
        );
        Assert.Equal(
            (3, 1, 4),
            (
                table.Steel.CountIn("trough"),
                table.Machine.Data.Audits["games_finished"],
                table.Machine.Data.Audits["balls_played"]
            )
        );
    }

    [Fact]
    public void Players_join_only_on_ball_one_and_up_to_the_limit()
    {
        using var full = Table.Start(Yaml(Modern, "max_players: 2")).StartGame(players: 3);
        using var late = Table.Start(Yaml(Modern)).StartGame().Plunge().Drain().Hit("start");
        Assert.Equal((2, 1), (full.Game.Players.Count, late.Game.Players.Count));
    }

    [Fact]
    public void Flippers_work_only_during_a_ball_and_drop_at_the_drain()
    {
        using var table = Table.Start(Yaml(Modern, "balls: 1")).Hit("left_button").Hit("sling");
        Assert.Equal((0, 0), (table.Coil("left").Kicks, table.Coil("sling").Kicks));
        Assert.True(table.StartGame().Plunge().Close("left_button").Wait(100.Ms()).Coil("left").IsDriven);
        Assert.False(table.Drain().Coil("left").IsDriven);
    }

    [Fact]
    public void A_ball_save_waits_for_the_plunge_and_gives_the_ball_back_once()
    {
        using var table = Table.Start(Yaml(Modern, "ball_save: 8s")).StartGame().Wait(10.Seconds()).Plunge().Drain();
        Assert.Equal((1, 1, 1), (table.Game.Ball, table.Coil("launcher").Kicks, table.Steel.OnPlayfield));
        Assert.Equal(2, table.Drain().Game.Ball);
        Assert.Equal(3, table.Plunge().Wait(8.Seconds()).Drain().Game.Ball);
    }

    [Theory]
    [InlineData(Modern, 300, 1)]
    [InlineData(Outhole, 300, 1)]
    [InlineData(Modern, 0, 2)]
    public void A_ball_save_goes_by_when_the_ball_got_home_and_not_by_when_it_was_counted(string design, int early, int ball)
    {
        using var table = Table.Start(Yaml(design, "ball_save: 5s")).StartGame().Plunge();
        Assert.Equal(ball, table.Wait(table.Game.Turn.BallSaveLeft - early.Ms()).Drain().Game.Ball);
    }

    [Fact]
    public void An_extra_ball_is_played_by_the_same_player_under_the_same_number()
    {
        using var table = Table.Start(Yaml(Modern, "balls: 1")).StartGame(players: 2).Plunge();
        table.Game.AwardExtraBall();
        table.Drain().Plunge().Drain();
        Assert.Equal(["1, 1, False", "1, 1, True", "2, 1, False"], table.Heard("ball_started"));
    }

    [Fact]
    public void A_multiball_saves_every_drain_for_its_time_and_ends_with_one_ball_left()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        Assert.Equal(3, table.Game.Turn.StartMultiball(3, 20.Seconds()));
        Assert.Equal(3, table.Settle().Drain().Drain().Steel.OnPlayfield);
        table.Game.Turn.StopBallSave();
        Assert.True(table.Drain().Game.Turn.IsMultiball);
        Assert.Equal((false, 1), (table.Drain().Game.Turn.IsMultiball, table.Game.Ball));
        Assert.Equal((1, 1), (table.Heard("multiball_started").Count, table.Heard("multiball_ended").Count));
    }

    [Fact]
    public void Add_a_ball_with_an_empty_trough_is_refused_and_never_served_later()
    {
        using var table = Table.Start(Yaml(Modern, "installed_balls: 2, balls: 1")).StartGame().Plunge();
        BallAnswer[] answers = [table.Game.Turn.AddBall(), table.Game.Turn.AddBall(), default];
        table.On("ball_ending", () => answers[2] = table.Game.Turn.AddBall()).Settle().Drain().Drain().Wait(5.Seconds());
        Assert.Equal([BallAnswer.Done, BallAnswer.NoBallFree, BallAnswer.NoTurn], answers);
        Assert.Equal((2, 2), (table.Coil("trough").Kicks, table.Steel.CountIn("trough")));
    }

    [Fact]
    public void Locked_balls_stay_between_turns_and_go_home_after_the_game()
    {
        using var table = Table.Start(Yaml(Modern, "balls: 2"));
        table.On("ball_entered", () => table.Balls.Devices["lock"].Lock()).StartGame().Plunge().Shoot("lock").Plunge().Drain();
        Assert.Equal((2, 1), (table.Game.Ball, table.Steel.CountIn("lock")));
        Assert.Equal(4, table.Plunge().Drain().Drain().Steel.CountIn("trough"));
    }

    [Fact]
    public void The_last_ball_is_not_locked_when_none_can_replace_it()
    {
        using var table = Table.Start(Yaml(Modern, "installed_balls: 1")).StartGame().Plunge();
        var answer = BallAnswer.Done;
        table.On("ball_entered", () => answer = table.Balls.Devices["lock"].Lock()).Shoot("lock");
        Assert.Equal((BallAnswer.NoBallFree, 1), (answer, table.Steel.OnPlayfield));
    }

    [Fact]
    public void A_tilt_forfeits_points_bonus_and_save_and_its_swinging_bob_costs_the_next_ball_nothing()
    {
        using var table = Table.Start(Yaml(Outhole, "ball_save: 60s")).StartGame().Plunge();
        table.Game.Player!.Bonus = 5000;
        table.Hit("tilt").Hit("tilt").Wait(1.Seconds()).Hit("tilt").Wait(1.Seconds()).Hit("tilt").Hit("left_button").Hit("sling");
        Assert.Equal(["1", "2"], table.Heard("tilt_warning"));
        Assert.Equal((false, 0, 0), (table.Game.Score(100), table.Coil("left").Kicks, table.Coil("sling").Kicks));
        table.Steel.Drain();
        for (var swing = 0; swing < 8; swing++)
        {
            table.Wait(700.Ms()).Hit("tilt");
        }

        Assert.Equal(3, table.Steel.CountIn("trough"));
        table.WaitUntil(() => table.Game.Phase == GamePhase.Playing);
        Assert.Equal(
            (2, 0, 0, false),
            (table.Game.Ball, table.Game.Player!.Score, table.Game.Turn.TiltWarnings, table.Game.Turn.IsTilted)
        );
    }

    [Fact]
    public void A_tilt_frees_a_held_ball_and_cancels_those_not_yet_served()
    {
        using var table = Table.Start(Yaml(Modern, "balls: 1")).StartGame().Plunge();
        table.Balls.Devices["scoop"].Hold();
        table.Shoot("scoop").Game.Turn.StartMultiball(3);
        table.Game.Turn.Tilt();
        table.Settle().Drain();
        Assert.Equal((1, false), (table.Coil("trough").Kicks, table.Game.IsRunning));
    }

    [Fact]
    public void A_tilt_with_the_ball_still_at_the_plunger_ends_the_turn()
    {
        using var table = Table.Start(Yaml(Outhole, "tilt_warnings: 0")).StartGame().Hit("tilt").Wait(4.Seconds());
        Assert.Equal((2, GamePhase.Playing, 1), (table.Game.Ball, table.Game.Phase, table.Coil("trough").Kicks));
    }

    [Fact]
    public void A_tilted_turn_does_not_wait_for_a_ball_that_is_queued_behind_a_hand_plunger()
    {
        using var table = Table.Start(Yaml(ShortTrough)).StartGame();
        table.Game.Turn.AddBall();
        table.Settle().Shoot("scoop").Shoot("scoop").Game.Turn.Tilt();
        Assert.Equal((2, GamePhase.Playing), (table.Settle().Game.Ball, table.Game.Phase));
    }

    [Fact]
    public void A_slam_tilt_ends_the_game_for_all_with_no_high_score()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame(players: 2).Plunge();
        table.Game.Score(1000);
        table.Hit("slam").Hit("left_button");
        Assert.Equal((GamePhase.Attract, 0), (table.Game.Phase, table.Coil("left").Kicks));
        Assert.Empty(table.Machine.Data.HighScores.All);
    }

    [Fact]
    public void The_rules_can_hold_the_end_of_a_ball_and_the_bonus_left_is_then_multiplied()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        var (player, hold) = (table.Game.Player!, (Hold?)null);
        (player.Bonus, player.BonusMultiplier) = (1000, 3);
        table.On("ball_ending", () => hold = table.Game.Hold()).Drain().Wait(3.Seconds());
        Assert.Equal((GamePhase.BallEnding, 0), (table.Game.Phase, player.Score));
        hold!.Release();
        Assert.Equal((2, 3000, 0, 1), (table.Settle().Game.Ball, player.Score, player.Bonus, player.BonusMultiplier));
    }

    [Fact]
    public void Coins_buy_credits_and_each_player_costs_one()
    {
        using var table = Table.Start(Yaml(Modern, "coin_switches: coin, coins_per_credit: 2")).Hit("coin").Hit("start");
        Assert.False(table.Game.IsRunning);
        table.Hit("coin").StartGame(players: 2);
        Assert.Equal((1, 0), (table.Game.Players.Count, table.Game.Credits.Count));
        Assert.Null(table.Machine.Data.Settings.Set("free_play", true));
        Assert.Equal(2, table.Hit("start").Game.Players.Count);
    }

    [Fact]
    public void A_score_that_matches_wins_a_credit_and_the_knocker()
    {
        Table Play(long score)
        {
            var table = Table.Start(Yaml(SingleBall, "balls: 1, high_scores: 0, coin_switches: coin"), play: new() { Seed = 5 });
            table.Hit("coin").StartGame().Game.Score(score);
            return table.Drain();
        }

        using var first = Play(0);
        var number = (int)first.Events.Single(each => each.Name == "match").Arguments[0]!;
        using var winner = Play(1200 + number);
        using var loser = Play(1210 + number);
        Assert.Equal(
            (1, 1, 0, 0),
            (winner.Game.Credits.Count, winner.Coil("knocker").Kicks, loser.Game.Credits.Count, loser.Coil("knocker").Kicks)
        );
    }

    [Fact]
    public void Initials_are_entered_on_the_buttons_by_a_call_or_not_at_all_best_score_first()
    {
        using var table = Table.Start(Yaml(SingleBall, "balls: 1, initials_timeout: 2s")).StartGame(players: 3);
        foreach (var score in new[] { 200, 300, 100 })
        {
            table.Game.Score(score);
            table.Drain();
        }

        table.Hit("right_button").Hit("start").Hit("start").Hit("left_button").Hit("left_button").Hit("start");
        Assert.Equal((2, "B"), (table.Game.Initials.Player!.Number, table.Game.Initials.Text));
        table.Hit("right_button").Hit("start").Hit("start");
        Assert.True(table.Game.Initials.Enter(" Zoë\n"));
        table.Wait(3.Seconds());
        Assert.Equal(
            ["BAA 300", "Zoë 200", "??? 100"],
            table.Machine.Data.HighScores.All.Select(each => $"{each.Initials} {each.Score}")
        );
        Assert.Equal(GamePhase.Attract, table.Game.Phase);
    }

    [Fact]
    public void A_lost_board_pauses_the_game_with_its_timers_and_flippers_come_back_with_it()
    {
        using var table = Table.Start(Yaml(Modern, "ball_save: 10s, ball_search: 5s")).StartGame().Plunge();
        var left = table.Game.Turn.BallSaveLeft;
        Unplugged(table, () => table.Wait(30.Seconds()));
        Assert.InRange(table.Game.Turn.BallSaveLeft, left - 1.Seconds(), left);
        Assert.Empty(table.Heard("ball_search_started"));
        Assert.Equal(1, table.Wait(100.Ms()).Hit("left_button").Coil("left").Kicks);
    }

    [Fact]
    public void A_ball_that_drains_past_dead_flippers_while_a_board_is_lost_is_given_back()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge();
        Unplugged(table, () => table.Steel.Drain()).Settle();
        Assert.Equal((1, 1), (table.Game.Ball, table.Steel.CountIn("shooter")));
        Assert.Equal(2, table.Plunge().Drain().Game.Ball);
    }

    [Fact]
    public void A_fault_drops_the_pulses_that_wait_but_a_ball_that_is_owed_still_comes()
    {
        using var table = Table.Start(Yaml(Modern));
        for (var knock = 0; knock < 100; knock++)
        {
            table.Machine.Pulses.Add(table.Machine.Coils["knocker"]);
        }

        table.Hit("start");
        var knocks = Unplugged(table, () => { }).Coil("knocker").Kicks;
        Assert.Equal((knocks, 1), (table.Settle().Coil("knocker").Kicks, table.Steel.CountIn("shooter")));
        Assert.InRange(knocks, 1, 20);
    }

    [Fact]
    public void Idling_and_scoring_on_a_playfield_switch_allocate_nothing()
    {
        using var table = Table.Start(Yaml(Modern)).StartGame().Plunge().Wait(10.Seconds());
        var (machine, target) = (table.Machine, table.Machine.Switches["target"].Index);
        machine.SwitchChanged += _ => machine.Game!.Score(10);
        long Measure()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var half = 0; half < 10; half++)
            {
                table.Simulation.Hardware.SetActive(target, half % 2 == 0);
                table.Simulation.RunFor(300.Ms());
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Measure();
        Assert.Equal((0, 200), (Measure(), table.Game.Player!.Score));
    }

    private static Table Unplugged(Table table, Action meanwhile)
    {
        table.Cable("1").Unplug();
        table.WaitUntil(() => !table.Machine.IsReady);
        meanwhile();
        table.Wait(2.Seconds()).Cable("1").Plug();
        return table.WaitUntil(() => table.Machine.IsReady);
    }
}
