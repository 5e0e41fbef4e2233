using System.Collections.Concurrent;

namespace Backbox.Tests.Rules;

public class ReloadTests
{
    [Fact]
    public void New_rules_take_over_in_mid_ball_with_a_flipper_held_and_no_board_reconnected()
    {
        using var rules = Scripted.Play("switch.target:on_hit(function() score(1) end)");
        var table = rules.Table.Hit("target").Close("left_button").Wait(200.Ms());
        var boardEvents = table.Heard("board_ready").Count;

        Assert.True(rules.Load("switch.target:on_hit(function() score(100) end)"));
        Assert.Equal(0.25, table.MeasurePower("left", 200.Ms()), 0.03);
        Assert.Equal((101, 1, 1), (table.Hit("target").Game.Player!.Score, table.Balls.InPlay, table.Coil("left").Kicks));
        Assert.Equal(boardEvents, table.Heard("board_ready").Count);
    }

    [Theory]
    [InlineData("if then", "rules/main.lua:4: unexpected symbol near 'then'")]
    [InlineData("error('no')", "rules/main.lua:4: no")]
    [InlineData("switch.nope:on_hit(print)", "rules/main.lua:4: there is no switch \"nope\"")]
    [InlineData("while true do end", "rules/main.lua:4: stopped")]
    [InlineData("require 'broken'", "rules/broken.lua:2: 'then' expected near '!'; Lua writes \"not equal\" as ~=")]
    public void A_broken_file_leaves_the_old_rules_running_and_has_done_nothing(string fault, string error)
    {
        using var rules = Scripted.Play(
            """
            setting("level", { default = 1 })
            light.arrow:set("blue")
            switch.target:on_hit(function() score(1) player.hits = 1 end)
            """
        );
        var table = rules.Table.Hit("target");
        table.Folder.Write("rules/broken.lua", "\nif a != b then end");
        Assert.False(
            rules.Load(
                $$"""
                coil.knocker:pulse() coil.post:hold() flipper.left:disable() light.arrow:set("red") sound.music("a.ogg")
                score(500) player.hits = 9 game.add_ball() setting("level", { default = 2 }) setting("new", { default = 2 })
                every(10, function() coil.knocker:pulse() end) switch.target:on_hit(function() score(100) end)
                {{fault}}
                """
            )
        );

        Assert.StartsWith(error, rules.TakeError());
        Assert.Contains(table.Log, line => line.StartsWith(error, StringComparison.Ordinal));
        Assert.Equal((2, 0, 0), (table.Hit("target").Game.Player!.Score, table.Coil("knocker").Kicks, table.Coil("post").Kicks));
        Assert.Equal("#0000ff", rules.Light("arrow"));
        Assert.Equal("true\t1\t1\t1", rules.Ask("flipper.left.enabled, player.hits, game.balls_in_play, setting.level"));
        Assert.Null(table.Machine.Data.Settings["new"]);
        Assert.Empty(table.Heard("sound_started"));
    }

    [Fact]
    public void Every_players_data_is_kept_whatever_its_shape()
    {
        using var rules = Scripted.Play("mode('m', print)", players: 2);
        rules.Ask(
            """
            local shared = { 1.5, -0.0, math.huge, math.mininteger, "é\0\255\"\n1", false }
            player.data = { a = shared, b = shared, [shared] = "key", [switch.ramp] = light.row[2], m = mode.m, f = print }
            player.data.back, game.players[2].deep = player, { { { "x" } } }
            """
        );
        Assert.True(rules.Load("mode('m', print) log(player.data.a[1])"));
        Assert.Equal(
            "true",
            rules.Ask(
                """
                local data = player.data
                assert(data.a == data.b and data[data.a] == "key" and data.back == player and data.f == nil)
                assert(data[switch.ramp] == light.row[2] and data.m == mode.m and game.players[2].deep[1][1][1] == "x")
                return data.a[3] == math.huge and data.a[4] == math.mininteger and data.a[5] == "é\0\255\"\n1" and data.a[6] == false
                """
            )
        );
        Assert.Contains("1.5", rules.Said);
    }

    [Fact]
    public void Running_modes_start_again_without_repeating_what_they_did_once()
    {
        const string Rules = """
            mode("idle", function() log("idle") end)
            mode("jackpot", { priority = 300 }, function(_, colour)
              score(1000) game.add_ball() coil.knocker:pulse() coil.post:hold()
              player.progress = { hits = 0 }
              local progress = player.progress
              light.arrow:set(colour)
              switch.target:on_hit(function() progress.hits = progress.hits + STEP end)
            end)
            """;
        using var rules = Scripted.Play(Rules.Replace("STEP", "1"));
        rules.Ask("mode.jackpot:start('red')");
        var table = rules.Table.Settle().Hit("target");

        Assert.True(rules.Load(Rules.Replace("STEP", "10")));
        Assert.Equal([new RunningMode("jackpot", 300)], rules.Host.RunningModes);
        Assert.Equal(0.25, table.MeasurePower("post", 300.Ms()), 0.03);
        table.Hit("target").Settle();
        Assert.Equal("1000\t11\t2", rules.Ask("player.score, player.progress.hits, game.balls_in_play"));
        Assert.Equal(("#ff0000", 1), (rules.Light("arrow"), table.Coil("knocker").Kicks));
    }

    [Fact]
    public void What_only_the_old_rules_wanted_is_undone()
    {
        using var rules = Scripted.Play(
            """
            light.arrow:set("red") coil.post:hold() sound.music("a.ogg") setting("old", { default = true })
            every(100, function() score(1) end)
            on("ball_started", function() kickback.left:enable() end)
            """
        );
        Assert.True(rules.Load(""));
        var score = rules.Table.Game.Player!.Score;
        Assert.Equal((score, false), (rules.Table.Wait(1.Seconds()).Game.Player!.Score, rules.Table.Coil("post").IsDriven));
        Assert.Equal(("#000000", "true"), (rules.Light("arrow"), rules.Ask("kickback.left.enabled")));
        Assert.Empty(rules.Host.Cues);
        Assert.Null(rules.Table.Machine.Data.Settings["old"]);
    }

    [Fact]
    public void A_new_mode_for_this_part_of_the_game_starts_at_once_and_one_that_has_ended_does_not()
    {
        const string Old = "mode('old', { start_on = 'ball_started' }, function(self) self:stop() end) ";
        using var rules = Scripted.Play(Old);
        Assert.True(
            rules.Load(
                Old.Replace("self:stop()", "")
                    + "mode('new', { start_on = 'ball_started' }, type) mode('attract', { start_on = 'attract_started' }, type)"
            )
        );
        Assert.Equal(["new"], rules.Host.RunningModes.Select(mode => mode.Name));
    }

    [Fact]
    public void Player_data_too_large_to_carry_is_dropped_with_a_warning()
    {
        using var rules = Scripted.Play("mode('m', { start_on = switch.target }, function() score(5) end)");
        rules.Table.Hit("target");
        rules.Ask("local hoard = {} for i = 1, 60000 do hoard[i] = i end player.hoard = hoard");
        Assert.True(rules.Load("mode('m', type)"));
        Assert.Equal("nil\t5\ttrue", rules.Ask("player.hoard, player.score, mode.m.running"));
        Assert.Contains(rules.Table.Log, line => line.Contains("too large to keep"));
    }

    [Fact]
    public void A_main_file_that_vanishes_leaves_the_old_rules_running()
    {
        using var rules = Scripted.Start("kept = true");
        File.Delete(Path.Combine(rules.Table.Folder.Path, "rules/main.lua"));
        Assert.False(rules.Host.Load());
        Assert.StartsWith("rules/main.lua: it has gone", rules.TakeError());
        Assert.Equal("true", rules.Ask("kept"));
    }

    [Fact]
    public void Saving_a_file_swaps_the_rules_and_saving_a_broken_one_does_not()
    {
        using var rules = Scripted.Start("switch.target:on_hit(function() coil.knocker:pulse() end)");
        using var letters = new SemaphoreSlim(0);
        rules.Table.Machine.Mailbox.Wake = () => letters.Release();
        using var watcher = rules.Host.Watch();
        void Save(string lua)
        {
            File.Move(
                Path.Combine(rules.Table.Folder.Write("new", lua).Path, "new"),
                Path.Combine(rules.Table.Folder.Path, ScriptFiles.Main),
                overwrite: true
            );
            Assert.True(letters.Wait(60.Seconds()));
            rules.Table.Wait(1.Ms()).Hit("target");
        }

        Save("switch.target:on_hit(function()\n coil.magnt:pulse() end)");
        Assert.Equal("rules/main.lua:2: there is no coil \"magnt\"; did you mean \"magnet\"?", rules.TakeError());
        Save("switch.target:on_hit(function()\n coil.magnet:pulse() end) on('tiltd', print)");
        Assert.Equal((1, 1), (rules.Table.Coil("knocker").Kicks, rules.Table.Coil("magnet").Kicks));
        Assert.Contains("rules/main.lua:2: nothing emits the event \"tiltd\"; did you mean \"tilted\"?", rules.Table.Log);
    }

    [Fact]
    public void The_watcher_hands_over_each_save_however_the_editor_makes_it()
    {
        using var folder = new MachineFolder();
        using var saves = new BlockingCollection<ScriptFiles>();
        using var watcher = new RulesWatcher(folder.Path, ScriptFiles.None, saves.TryAdd);
        var main = Path.Combine(folder.Path, ScriptFiles.Main);
        void Expect(string file, string text)
        {
            using var patience = new CancellationTokenSource(60.Seconds());
            Assert.Contains(saves.GetConsumingEnumerable(patience.Token), files => files.Texts.GetValueOrDefault(file) == text);
        }

        folder.Write(ScriptFiles.Main, "a = 1");
        Expect(ScriptFiles.Main, "a = 1");

        var time = File.GetLastWriteTimeUtc(main);
        File.Move(Path.Combine(folder.Write("rules/main.tmp", "a = 2").Path, "rules/main.tmp"), main, overwrite: true);
        File.SetLastWriteTimeUtc(main, time);
        Expect(ScriptFiles.Main, "a = 2");

        folder.Write("rules/modes/new.lua", "b = 1");
        Expect("rules/modes/new.lua", "b = 1");
    }
}
