namespace Backbox.Tests.Recording;

public class RecorderTests
{
    private const string BusyRules = "every(1, function() end)\n";

    [Fact]
    public void Idle_steps_are_left_out_and_a_timer_costs_three_bytes()
    {
        using var quiet = new Evening("").Wait(1.Seconds()).End();
        using var idle = new Evening("").Wait(60.Seconds()).End();
        using var ticking = new Evening("every(20, function() end)").Wait(60.Seconds()).End();
        Assert.InRange(idle.Files[0].Length - quiet.Files[0].Length, -40, 40);
        Assert.InRange((ticking.Files[0].Length - idle.Files[0].Length) / 3000.0, 2, 3.3);
    }

    [Fact]
    public void Neither_an_idle_step_nor_a_switch_through_Lua_to_a_coil_allocates()
    {
        using var evening = new Evening().Hit("start");
        long Allocated(Action play)
        {
            play();
            var before = GC.GetAllocatedBytesForCurrentThread();
            play();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Allocated(() => evening.Wait(2.Seconds())));
        Assert.Equal(0, Allocated(() => evening.Hit("target", "target", "target", "target")));
        Expect.Identical(evening.Replay(), leastChanges: 16);
    }

    [Fact]
    public void A_recording_cut_or_damaged_at_any_byte_opens_up_to_its_last_whole_block()
    {
        using var evening = new Evening();
        for (var blocks = 0; blocks < 2; blocks++)
        {
            var size = evening.Files is [var file] ? file.Length : 0;
            evening.Hit("start", "target");
            SpinWait.SpinUntil(() => evening.Files is [var grown] && grown.Length > size, 60.Seconds());
        }

        var bytes = File.ReadAllBytes(evening.Hit("target").End().Files[0].FullName);
        var whole = new RecordingFile("whole", bytes).Entries.ToList();
        var lengths = new Dictionary<int, byte[]>();
        for (var cut = 0; cut < bytes.Length; cut++)
        {
            byte[][] spoilt =
            [
                bytes[..cut],
                [.. bytes[..cut], .. new byte[64]],
                [.. bytes[..cut], (byte)~bytes[cut], .. bytes[(cut + 1)..]],
            ];
            foreach (var each in spoilt)
            {
                if (Record.Exception(() => new RecordingFile("cut", each)) is { } error)
                {
                    Assert.IsType<RecordingException>(error);
                    Assert.InRange(cut, 0, 600);
                    continue;
                }

                var entries = new RecordingFile("cut", each).Entries.ToList();
                Assert.Equal(whole[..entries.Count], entries);
                lengths.TryAdd(entries.Count, each);
            }
        }

        lengths.Remove(whole.Count);
        Assert.InRange(lengths.Count, 2, 100);
        foreach (var each in lengths.Values)
        {
            var result = evening.Replay(file: Path.Combine(evening.Folder.Write("cut", each).Path, "cut"));
            Assert.Null(result.Difference);
            Assert.StartsWith("the recording ends without a stop", Assert.Single(result.Caveats));
        }
    }

    [Fact]
    public void Parts_begin_between_games_and_replay_exactly_behind_the_earlier_ones()
    {
        using var evening = new Evening(options: usual => usual with { PartBytes = 20_000 }).PlayGame();
        evening.WaitUntil(() => evening.Files.Count > 1).PlayGame();
        var part = evening
            .End()
            .Files.Single(file =>
                RecordingFile.Open(file.FullName).Entries.Any(entry => entry is { Kind: EntryKind.GameBegan, Index: 2 })
            );
        var result = evening.Replay(game: 2, part.FullName);
        Expect.Identical(result);
        Assert.Empty(result.Caveats);
    }

    [Fact]
    public void A_part_whose_elders_are_gone_starts_from_its_snapshot()
    {
        var rules =
            BusyRules
            + """
                switch.ramp:on_hit(function() score(game.audit("ramps") * 1000 + (switch.button.active and 1 or 0)) end)
                switch.drain:on_hit(function() game.end_ball() end)
                """;
        using var evening = new Evening(rules, usual => usual with { PartBytes = 20_000 }).PlayGame();
        evening.Simulation.Hardware.SetActive(evening.Machine.Switches["button"].Index, true);
        evening.WaitUntil(() => evening.Files.Count > 1).Hit("start", "ramp", "drain").Wait(1.Seconds());
        evening.End().Files[0].Delete();
        var part = evening.Files.Single(file =>
            RecordingFile.Open(file.FullName).Entries.Any(entry => entry.Kind == EntryKind.GameBegan)
        );
        var result = evening.Replay(file: part.FullName);
        Assert.Null(result.Difference);
        Assert.Contains("Game over: player 1 scored 3,001", evening.Story);
        Assert.Contains(evening.Story, line => line.StartsWith("Game 2 started", StringComparison.Ordinal));
        Assert.Contains("Lua's globals and random numbers may differ", Assert.Single(result.Caveats));
    }

    [Fact]
    public void A_game_that_never_ends_is_still_split_and_needs_its_beginning()
    {
        using var evening = new Evening(BusyRules + Evening.Rules, usual => usual with { PartBytes = 10_000 }).Hit("start");
        evening.WaitUntil(() => evening.Files.Count > 1).Hit("ramp", "target");
        Expect.Identical(evening.Replay(game: null, evening.End().Files[^1].FullName), leastChanges: 0);
        evening.Files[0].Delete();
        Assert.Contains("begins during a game", Assert.Throws<RecordingException>(() => evening.Replay()).Message);
    }

    [Fact]
    public void The_oldest_recordings_make_room_and_other_files_stay()
    {
        using var disk = new MachineFolder().Write("keep me.msgpack", new byte[9000]);
        foreach (var name in new[] { "000008_2031-01-01_0000", "000009_1970-01-01_0000", "000010_2026-01-01_0000" })
        {
            disk.Write($"{name}.msgpack", new byte[3000]);
        }

        using var evening = new Evening(options: usual =>
            usual with
            {
                Folder = disk.Path,
                PartBytes = 1000,
                TotalBytes = 10_000,
            }
        ).End();
        Assert.Equal(
            ["000009", "000010", "000011", "keep m"],
            Directory.GetFiles(disk.Path).Select(path => Path.GetFileName(path)[..6]).Order()
        );
    }

    [Fact]
    public void A_disk_that_cannot_be_written_is_one_warning_and_is_tried_again()
    {
        var tries = 0;
        using var evening = new Evening(options: usual =>
            usual with
            {
                CreateFile = path =>
                    Interlocked.Increment(ref tries) < 3
                        ? throw new IOException("No space left on device")
                        : usual.CreateFile(path),
            }
        );
        evening.WaitUntil(() => Volatile.Read(ref tries) == 3).PlayGame();
        Assert.Contains("cannot be written: No space left on device. Make room", Assert.Single(evening.Warnings));
        evening.Replay();
        Assert.Contains(evening.Story, line => line.StartsWith("Game over", StringComparison.Ordinal));
    }

    [Fact]
    public void A_disk_that_hangs_never_holds_the_loop_and_leaves_a_marked_gap()
    {
        using var diskIsBack = new ManualResetEventSlim();
        using var evening = new Evening(BusyRules + Evening.Rules, usual =>
            usual with
            {
                WaitsForDisk = false,
                CreateFile = path =>
                    diskIsBack.Wait(120.Seconds()) ? usual.CreateFile(path) : throw new IOException("The loop waited."),
            }
        );
        evening.PlayGame().WaitUntil(() => evening.Warnings.Count > 0).PlayGame();
        diskIsBack.Set();
        evening.WaitUntil(() => evening.Files.Count > 1).End();
        Assert.StartsWith("the recording has a gap", Assert.Single(evening.Warnings));

        var result = evening.Replay(file: evening.Files[0].FullName);
        Expect.Identical(result);
        Assert.Equal(["the recording ends at a gap, where the disk was too slow"], result.Caveats);
        Assert.Equal(2, RecordedRun.Open(evening.Files[1].FullName).Start.Part);
    }
}
