namespace Backbox.Tests.Rules;

public class GameTests
{
    [Fact]
    public void Each_player_has_their_own_score_and_table()
    {
        using var rules = Scripted.Play(
            """
            game.player_defaults { hits = 0, seen = { target = 0 } }
            switch.target:on_hit(function()
              score(100)
              player.hits, player.seen.target = player.hits + 1, player.seen.target + 1
            end)
            """,
            players: 2
        );
        rules.Table.Hit("target").Hit("target").Drain().Plunge().Hit("target");
        Assert.Equal([200, 100], rules.Table.Game.Players.Select(player => player.Score));
        Assert.Equal("2\t100\t1\t2", rules.Ask("player.number, player.score, player.seen.target, game.players[1].seen.target"));
        Assert.Equal(2L, rules.Host.PlayerData(1)["hits"]);
    }

    [Fact]
    public void At_the_end_of_a_ball_or_a_game_player_is_still_the_one_who_played_it()
    {
        using var rules = Scripted.Play(
            """
            on("ball_ended", function() score(10) log(player.number, game.ball) end)
            on("game_ended", function() log("over", player.number, player.score) end)
            """,
            players: 2
        );
        rules.Table.Drain();
        Assert.Equal([10, 0], rules.Table.Game.Players.Select(player => player.Score));
        rules.Ask("game.abort() wait(1)");
        Assert.Equal(["1 1", "2 0", "over 2 0"], rules.Said);
    }

    [Fact]
    public void Between_games_nothing_scores_and_nothing_fails_and_a_new_game_starts_clean()
    {
        using var rules = Scripted.Start(
            """
            switch.target:on_hit(function() player.hits = (player.hits or 0) + 1 log(score(5), player.hits) end)
            mode("m", { start_on = switch.target }, function() log("started") end)
            """,
            Scripted.GameYaml
        );
        rules.Table.Settle().Hit("target").StartGame().Plunge().Hit("target");
        Assert.Equal(["false 1", "started", "true 1"], rules.Said);
    }

    [Fact]
    public void The_game_waits_while_the_rules_count_the_bonus()
    {
        using var rules = Scripted.Play(
            """
            on("ball_started", function() player.bonus, player.bonus_multiplier = 1000, 3 end)
            on("ball_ending", function()
              local hold = game.hold()
              wait("5s")
              player.bonus = player.bonus + 1
              hold:release()
            end)
            """
        );
        rules.Table.Drain().Wait(3.Seconds());
        Assert.Equal("ball_ending\t0", rules.Ask("game.phase, player.score"));
        Assert.Equal("playing\t3003", rules.Ask("wait('3s') return game.phase, player.score"));
    }

    [Theory]
    [InlineData("scoop:hold('3s')")]
    [InlineData("local hold = scoop:hold() wait('3s') hold:release()")]
    [InlineData("mode('m', function(self) scoop:hold() wait('3s') self:stop() end):start()")]
    [InlineData("scoop:hold() wait('3s') error('x')")]
    public void A_scoop_keeps_its_ball_until_the_hold_ends(string handler)
    {
        using var rules = Scripted.Play($"ball_device.scoop:on_enter(function(scoop) {handler} end)");
        Assert.Equal(0, rules.Table.Shoot("scoop").Wait(2500.Ms()).Coil("scoop").Kicks);
        Assert.Equal(1, rules.Table.Wait(1.Seconds()).Coil("scoop").Kicks);
        Assert.DoesNotContain(rules.Table.Log, line => line.Contains("did not release"));
        rules.Errors.Remove("rules/main.lua:1: x");
    }

    [Fact]
    public void A_rule_learns_what_became_of_its_request_for_a_ball()
    {
        using var rules = Scripted.Play("");
        Assert.Equal("4", rules.Ask("game.multiball(9)"));
        Assert.Equal(4, rules.Table.Settle().Steel.OnPlayfield);
        Assert.Equal("false\tno ball is free", rules.Ask("game.add_ball()"));
    }

    [Fact]
    public void A_locked_ball_is_replaced_and_comes_back_on_release()
    {
        using var rules = Scripted.Play("ball_device.lock:on_enter(function(lock) log(lock:lock()) end)");
        rules.Table.Shoot("lock").Plunge();
        Assert.Equal("1\t1", rules.Ask("ball_device.lock.locked, ball_device.lock:release()"));
        Assert.Equal(2, rules.Table.Settle().Steel.OnPlayfield);
    }

    [Fact]
    public void A_drop_bank_and_a_spinner_tell_of_what_happens()
    {
        using var rules = Scripted.Play(
            """
            drop_bank.bank:on_target(function(bank, target) log(target.name, bank.down_count) end)
            drop_bank.bank:on_down(function(bank) wait(500) bank:reset() end)
            spinner.spinner:on_spin(function() score(1) end)
            spinner.spinner:on_stop(function(_, spins) log(spins, player.score) end)
            """
        );
        rules.Table.Steel.Hit("drop2");
        rules.Table.Wait(200.Ms()).Steel.Hit("drop1");
        rules.Table.Hit("spinner").Hit("spinner").Wait(3.Seconds());
        Assert.Equal(["drop2 1", "drop1 2", "2 2"], rules.Said);
        Assert.Equal("0", rules.Ask("drop_bank.bank.down_count"));
    }

    [Fact]
    public void A_mode_that_stops_closes_its_diverter_and_lets_go_of_its_magnet_and_kickback()
    {
        using var rules = Scripted.Play(
            """
            mode("m", function() diverter.gate:open("1min") magnet.magnet:grab("1min") kickback.left:enable() end)
            """
        );
        rules.Ask("mode.m:start() wait(100)");
        Assert.True(rules.Table.Coil("flap").IsDriven && rules.Table.Coil("magnet").IsDriven);
        Assert.Equal(1, rules.Table.Hit("outlane").Coil("kickback").Kicks);
        rules.Ask("mode.m:stop() wait(200)");
        Assert.False(rules.Table.Coil("flap").IsDriven || rules.Table.Coil("magnet").IsDriven);
        Assert.Equal(1, rules.Table.Hit("outlane").Coil("kickback").Kicks);
    }

    [Fact]
    public void The_rules_timers_stand_still_while_a_game_waits_for_a_board()
    {
        using var rules = Scripted.Play("on('go', function() wait('5s') log('rang') end)");
        rules.Ask("emit('go')");
        rules.Table.Cable("1").Unplug();
        rules.Table.Wait(20.Seconds()).Cable("1").Plug();
        rules.Table.Connect().Wait(4.Seconds());
        Assert.DoesNotContain("rang", rules.Said);
        Assert.Contains("rang", rules.Table.Wait(2.Seconds()).Log);
    }

    [Fact]
    public void A_setting_has_its_default_until_the_operator_changes_it()
    {
        using var rules = Scripted.Start(
            """
            setting("jackpot", { label = "Jackpot value", default = 1000, min = 0 })
            setting("level", { default = "easy", choices = { "easy", "hard" } })
            """
        );
        Assert.Null(rules.Table.Machine.Data.Settings.Set("jackpot", 5000L));
        Assert.Equal("5000\thard", rules.Ask("setting.level = 'hard' return setting.jackpot, setting.level"));
        Assert.Equal("there is no setting \"levl\"; did you mean \"level\"?", rules.ErrorOf("return setting.levl"));
        Assert.Contains("has a default that is not", rules.ErrorOf("setting('x', { default = 1, min = 2 })"));
    }

    [Fact]
    public void Scoring_allocates_nothing_managed()
    {
        using var rules = Scripted.Play(
            "switch.target:on_hit(function() score(10) player.hits = (player.hits or 0) + player.number end)"
        );
        Assert.Equal(0, rules.BytesAllocatedByHandlers(() => rules.Table.Hit("target")));
        Assert.True(rules.Table.Game.Player!.Score > 0);
    }
}
