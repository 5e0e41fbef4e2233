using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;
using Backbox.Controller.Simulation.Soak;

namespace Backbox.Tests.Recording;

public class ReplayTests
{
    /// <summary>Set BACKBOX_REPLAY_GAMES for more.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("BACKBOX_REPLAY_GAMES") ?? "2"))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_soak_game_of_the_demo_replays_identically_and_passes_as_a_test(int seed)
    {
        using var folder = new MachineFolder();
        var config = Expect.Sample("Machines/demo");
        var files = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder);
        var soak = SoakGame.Play(config, seed, (machine, _) =>
            new RecordedRules(
                new Recorder(machine, new RecorderOptions(folder.Path, seed, files.Texts) { WaitsForDisk = true }),
                SoakGame.LuaRules(config)(machine, seed)
            )
        );
        Assert.Null(soak.Failure);

        var (run, story) = (RecordedRun.Open(folder.Path), new List<StoryLine>());
        var result = Replay.Run(config, run, run.Choose(null), story.Add);
        Expect.Identical(result, leastChanges: 40);
        Assert.Empty(result.Caveats);
        Assert.Contains(story, line =>
            line.Text.StartsWith($"Game over: player 1 scored {soak.Scores[0]:N0}", StringComparison.Ordinal)
        );
        Assert.Null(TestWriter.Try(config, "tests/soak.lua", TestWriter.Write(config, run, run.Choose(1), story)));
    }

    [Fact]
    public void Late_steps_chance_and_stored_data_replay_identically()
    {
        var data = new MemoryFolder();
        using (var earlier = new Evening(data: data))
        {
            earlier.PlayGame();
        }

        using var evening = new Evening(data: data).PlayGame().PlayGame();
        var score = evening.Machine.Game!.Players[0].Score;
        var result = evening.Replay();
        Expect.Identical(result);
        Assert.Empty(result.Caveats);
        Assert.Equal($"Game over: player 1 scored {score:N0}", evening.Story.FindLast(line => line.Contains("Game over")));
        Assert.Contains(evening.Story, line =>
            line.EndsWith("most hit: target (2), ramp (2), button (1), drain (1)", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void An_edit_that_changes_nothing_in_play_makes_no_difference()
    {
        using var evening = new Evening().PlayGame().EditRules("local ticks", "-- Counted all evening.\nlocal ticks");
        var result = evening.Replay();
        Expect.Identical(result);
        Assert.Equal(["the rules have changed since the recording began"], result.Caveats);
    }

    [Theory]
    [InlineData("score(100)", "score(150)", "player 1's score became 100", "player 1's score became 150")]
    [InlineData("score(100)", "", "player 1's score became 100", "player 1 did not score")]
    [InlineData("pulse()", "pulse(5)", "coil \"knocker\" was pulsed for 10ms", "coil \"knocker\" was pulsed for 5ms")]
    [InlineData("coil.knocker:pulse()", "", "coil \"knocker\" was pulsed for 10ms", "coil \"knocker\" was not pulsed")]
    [InlineData("wait(150)", "wait(90)", "coil \"magnet\" stayed as it was", "coil \"magnet\" was released")]
    [InlineData(
        "game.end_ball()",
        "flipper.left:disable() flipper.left:enable()",
        "flipper \"left\" stayed as it was",
        "flipper \"left\" was enabled"
    )]
    public void The_first_difference_is_named(string from, string to, string recorded, string now)
    {
        using var evening = new Evening().PlayGame().EditRules(from, to);
        var difference = evening.Replay().Difference;
        Assert.Equal((recorded, now), (difference?.Recorded, difference?.Now));
    }

    [Fact]
    public void A_new_timer_rings_on_time_where_the_recording_has_no_step()
    {
        using var evening = new Evening("").Wait(5.Seconds()).End();
        evening.Folder.Write("rules/main.lua", "after(3333, function() coil.knocker:pulse() end)");
        Assert.Equal(3333.Ms(), evening.Replay().Difference?.At);
    }

    [Fact]
    public void Devices_are_found_by_name_after_machine_yaml_is_rearranged()
    {
        using var evening = new Evening()
            .PlayGame()
            .Edit("machine.yaml", "switches:", "switches:\n  extra: { at: 0-2 }")
            .Edit("machine.yaml", "coils:", "coils:\n  spare: { at: 0-3 }");
        Expect.Identical(evening.Replay());

        evening.Edit("machine.yaml", "  drain: ", "  gone: ").EditRules("switch.drain", "switch.gone");
        Assert.Contains("machine.yaml no longer has switch \"drain\", so what it did is left out", evening.Replay().Caveats);
    }

    [Fact]
    public void A_board_that_is_lost_in_a_game_is_lost_in_the_replay()
    {
        using var evening = new Evening().Hit("start", "ramp");
        evening.Simulation.Connector["0"].Unplug();
        evening.WaitUntil(() => !evening.Machine.IsReady).Wait(1.Seconds()).Simulation.Connector["0"].Plug();
        evening.WaitUntil(() => evening.Machine.IsReady).Hit("ramp", "drain");
        Expect.Identical(evening.Replay());
        Assert.Contains("Play paused for a lost board", evening.Story);
        Assert.Contains($"warning: {evening.Warnings[0]}", evening.Story);
    }

    [Fact]
    public void A_pulse_that_the_driver_refused_is_refused_again()
    {
        // While the reply to a poll is awaited, the driver has no room for a second pulse.
        using var evening = new Evening(
            "switch.target:on_hit(function() for _ = 1, 100 do coil.knocker:pulse(1) wait(1) end end)"
        ).Hit("target");
        Expect.Identical(evening.Replay(), leastChanges: 1);
        var refusals = RecordingFile.Open(evening.Files[0].FullName).Entries.Where(entry => entry.Kind == EntryKind.RefusedPulse);
        Assert.NotEmpty(refusals);
    }

    [Fact]
    public void Prompt_lines_and_reloads_are_replayed()
    {
        using var evening = new Evening().Hit("start", "ramp");
        evening
            .Post(() => evening.Host.Evaluate("score(7) wait(30) coil.knocker:pulse()"))
            .Post(() => evening.Host.Load())
            .Hit("ramp", "drain");
        var result = evening.Replay();
        Expect.Identical(result);
        Assert.Empty(result.Caveats);
        Assert.Contains("Typed at the Lua prompt: score(7) wait(30) coil.knocker:pulse()", evening.Story);
    }

    [Fact]
    public void What_an_operator_does_is_replayed_from_the_mailbox_and_from_between_steps()
    {
        using var evening = new Evening().Hit("button");
        var hands = evening.Machine.Operator;
        evening
            .Post(() => hands.Pulse(evening.Machine.Coils["knocker"], 7.Ms()))
            .Hit("start", "ramp")
            .Post(hands.ClearAudits)
            .Hit("ramp");
        evening.Post(hands.EndBall).Post(() => hands.Set("free_play", "false")).Hit("start").Post(() => hands.AddCredits(2));
        Assert.Null(hands.StartGame());
        evening.Step(20.Ms());
        Assert.Null(hands.AddPlayer());
        var result = evening.Hit("ramp", "drain", "ramp").Post(() => hands.Set("free_play", null)).Replay();
        Expect.Identical(result, leastChanges: 16);
        Assert.Empty(result.Caveats);
        Assert.Contains("Start was refused: there is no credit", evening.Story);
        Assert.Contains("Player 2 joined", evening.Story);
    }

    [Fact]
    public void Play_after_a_visit_to_the_bench_replays_identically()
    {
        using var evening = new Evening().Hit("start", "ramp");
        var bench = new Workbench(evening.Machine, new BenchOptions { Rules = evening.Host });
        evening
            .Post(() => bench.Enter(stopGame: true))
            .Post(() => bench.Run("pulse knocker"))
            .Wait(1.Seconds())
            .Post(bench.Leave)
            .PlayGame();
        Assert.Equal(3, evening.Simulation.Hardware.Pin<ICoilPin>(evening.Machine.Coils["knocker"].Index).Kicks);
        var result = evening.Replay();
        Assert.Null(result.Difference);
        Assert.StartsWith("the bench was used", Assert.Single(result.Caveats));
    }

    [Fact]
    public void Unnamed_work_that_changes_the_machine_is_owned_up_to_and_a_look_is_not()
    {
        using var watched = new Evening().Hit("start");
        Assert.Empty(watched.Post(() => _ = watched.Host.PlayerData(1)).Replay().Caveats);

        using var meddled = new Evening().Hit("start");
        var result = meddled.Post(() => meddled.Machine.Game!.Score(5)).Replay();
        Assert.StartsWith("the run was interfered with", Assert.Single(result.Caveats));
        Assert.Equal("player 1's score became 5", result.Difference?.Recorded);
    }

    [Fact]
    public void One_game_can_be_chosen()
    {
        using var evening = new Evening().PlayGame().PlayGame().PlayGame();
        Expect.Identical(evening.Replay(game: 2));
        Assert.StartsWith("Game 2 started", Assert.Single(evening.Story, line => line.Contains(" started")));
        Assert.Equal(
            "this recording has no game 4; it has games 1 to 3",
            Assert.Throws<RecordingException>(() => evening.Replay(game: 4)).Message
        );
    }

    [Fact]
    public void Analogs_counters_and_selectors_are_replayed()
    {
        using var folder = new MachineFolder().Write(
            "rules/main.lua",
            """
            analog.plunger_travel:on_change(function(_, percent) log("travel", percent, now()) end)
            counter.spins:on_every(10, function() log("spins", now()) end)
            selector.screen:on_press(function(_, input) log("screen", input, now()) end)
            """
        );
        var config = Expect.Sample("Machines/workbench") with { File = Path.Combine(folder.Path, "machine.yaml") };
        List<string> said = [];
        using (var simulation = new SimulatedMachine(config, play: new PlayOptions()))
        using (var rules = new RulesHost(simulation.Machine, new RulesOptions()))
        using (
            new Recorder(simulation.Machine, new RecorderOptions(folder.Path, 0, ScriptFiles.Read(folder.Path, "rules").Texts))
        )
        {
            rules.Load();
            simulation.RunFor(3.Seconds());
            simulation.Machine.Log.Written += line => said.Add(line.Message);
            simulation.Hardware.Pin<IAnalogPin>(0).Level = 0.37;
            simulation.Hardware.Pin<ICounterPin>(0).Pulse(12);
            simulation.Hardware.Pin<ISelectorPin>(0).Press(2);
            simulation.RunFor(2.Seconds());
        }

        var (run, story) = (RecordedRun.Open(folder.Path), new List<string>());
        Replay.Run(config, run, run.Choose(null), line => story.Add(line.Text));
        Assert.Equal(3, said.Count);
        Assert.Equal([.. said, "Backbox stopped"], story[^4..]);
    }

    /// <summary>The recording ends first, as it does in the program: unloading the rules turns off what they had on.</summary>
    private sealed class RecordedRules(Recorder recorder, IDisposable? rules) : IDisposable
    {
        public void Dispose()
        {
            recorder.Dispose();
            rules?.Dispose();
        }
    }
}
