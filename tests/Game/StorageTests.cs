using Backbox.Controller.Engine.Game;
using Backbox.Controller.Engine.Storage;

namespace Backbox.Tests.Game;

public sealed class StorageTests
{
    private const string SettingsFile = "settings.msgpack";

    private static readonly Setting Difficulty = new("difficulty", "Difficulty", "normal")
    {
        Choices = ["easy", "normal", "hard"],
    };

    [Fact]
    public void Scores_audits_credits_and_settings_outlast_a_restart_on_a_real_disk()
    {
        using var home = new MachineFolder();
        var path = Path.Combine(home.Path, "data");
        using (var table = Start(new DiskFolder(path)))
        {
            table.Hit("coin").Hit("coin").StartGame().Game.Score(1234);
            table.Drain().Game.Initials.Enter("ABC");
            table.Machine.Data.Audits.Add("ramps", 6);
            table.Machine.Data.Settings.Set("ball_save", 7.5);
            table.Machine.Data.Flush();
            Assert.DoesNotContain(table.Log, line => line.Contains("msgpack"));
            table.Machine.Data.Audits.Add("ramps", 1);
        }

        using var again = Start(new DiskFolder(path));
        AssertHoldsTheSampleData(again);
    }

    [Fact]
    public void The_sample_files_of_version_1_are_read()
    {
        using var table = Start(Samples("Samples"));
        AssertHoldsTheSampleData(table);
    }

    [Fact]
    public void A_save_cut_at_any_step_leaves_the_old_or_the_new_and_so_does_the_save_after_it()
    {
        for (var steps = 0; steps <= 6; steps++)
        {
            for (var nextSteps = 0; nextSteps <= 6; nextSteps += 2)
            {
                var disk = new MemoryFolder();
                SaveBalls(disk, 4);
                SaveBalls(new FragileFolder(disk, steps), 5);
                var survivor = Load(disk).Balls;
                Assert.Equal(steps < 5 ? 4 : 5, survivor);
                SaveBalls(new FragileFolder(disk, nextSteps), 6);
                Assert.Contains(Load(disk), new[] { (survivor, ""), (6, "") });
            }
        }
    }

    [Fact]
    public void The_bytes_are_on_the_disk_before_any_rename_and_the_folder_is_synced_last()
    {
        var disk = new MemoryFolder();
        var folder = new FragileFolder(disk, int.MaxValue);
        SaveBalls(disk, 4);
        SaveBalls(folder, 5);
        Assert.Equal(["create", "write", "flush", "rename", "rename", "sync"], folder.Steps);
    }

    [Fact]
    public void A_file_cut_short_or_changed_anywhere_is_kept_and_named_and_the_last_good_copy_is_used()
    {
        var good = new MemoryFolder();
        SaveBalls(good, 4);
        SaveBalls(good, 5);
        var whole = good.Files[SettingsFile];
        var flipped = whole.Select((_, at) => whole.Select((each, index) => (byte)(index == at ? each ^ 2 : each)).ToArray());
        foreach (var bad in whole.Select((_, length) => whole[..length]).Concat(flipped))
        {
            var disk = new MemoryFolder
            {
                Files = { [SettingsFile] = bad, [$"{SettingsFile}.bak"] = good.Files[$"{SettingsFile}.bak"] },
            };
            var (balls, log) = Load(disk);
            Assert.Equal(4, balls);
            Assert.Contains($"{SettingsFile} is damaged; it is kept as {SettingsFile}.damaged-1", log);
            SaveBalls(disk, 6);
            Assert.Equal(bad, disk.Files[$"{SettingsFile}.damaged-1"]);
        }
    }

    [Fact]
    public void A_damaged_file_in_a_read_only_folder_still_gives_way_to_the_good_copy()
    {
        var disk = new MemoryFolder();
        SaveBalls(disk, 4);
        SaveBalls(disk, 5);
        disk.Write(SettingsFile, []);
        var (balls, log) = Load(new FragileFolder(disk, steps: 0));
        Assert.Equal(4, balls);
        Assert.Contains("it is damaged, and cannot be set aside", log);
    }

    [Fact]
    public void A_file_from_a_newer_version_is_never_overwritten()
    {
        var disk = Samples(Path.Combine("Samples", "Newer"));
        var newer = disk.Files[SettingsFile];
        SaveBalls(disk, 5);
        Assert.Equal(newer, Assert.Single(disk.Files).Value);
        Assert.Contains($"{SettingsFile} is from a newer Backbox", Load(disk).Log);
    }

    [Fact]
    public void With_a_folder_that_cannot_be_written_play_goes_on_with_one_warning_for_a_file()
    {
        using var home = new MachineFolder().Write("data", "a file where the folder should be");
        using var table = Start(new DiskFolder(Path.Combine(home.Path, "data")));
        table.Hit("coin").Machine.Data.Flush();
        table.StartGame().Machine.Data.Flush();
        Assert.Equal(GamePhase.Playing, table.Game.Phase);
        Assert.Single(table.Log, line => line.Contains("credits.msgpack cannot be saved"));
    }

    [Fact]
    public void Switching_off_during_initials_keeps_the_score()
    {
        var disk = new MemoryFolder();
        using var table = Start(disk).Hit("coin").StartGame();
        table.Game.Score(500);
        Assert.Equal(GamePhase.Initials, table.Drain().Hit("start").Game.Phase);
        using var again = Start(disk);
        Assert.Equal(500, Assert.Single(again.Machine.Data.HighScores.All).Score);
    }

    [Fact]
    public void A_setting_that_the_rules_declare_takes_only_its_choices_and_is_kept_while_undeclared()
    {
        var disk = new MemoryFolder();
        using (var table = Start(disk))
        {
            var settings = table.Machine.Data.Settings;
            Assert.Null(settings.Declare(Difficulty));
            Assert.Equal(
                "setting \"difficulty\" takes one of easy, normal, hard, not \"brutal\"",
                settings.Set("difficulty", "brutal")
            );
            Assert.Contains("did you mean \"difficulty\"?", settings.Set("dificulty", "hard"));
            Assert.Null(settings.Set("difficulty", "hard"));
        }

        SaveBalls(disk, 5);
        using var again = Start(disk);
        again.Machine.Data.Settings.Declare(Difficulty);
        Assert.Equal("hard", again.Machine.Data.Settings["difficulty"]);
        again.Machine.Data.Settings.Declare(Difficulty with { Choices = ["easy", "normal"] });
        Assert.Equal("normal", again.Machine.Data.Settings["difficulty"]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2.5)]
    [InlineData(double.NaN)]
    [InlineData("many")]
    [InlineData(true)]
    public void A_built_in_setting_refuses_what_is_out_of_its_range(object balls)
    {
        using var table = Start(new MemoryFolder());
        Assert.Contains("takes a whole number from 1 up to 999", table.Machine.Data.Settings.Set("balls", balls));
        Assert.Equal(1L, table.Machine.Data.Settings["balls"]);
    }

    private static Table Start(IDataFolder data) =>
        Table.Start(Yaml(SingleBall, "balls: 1, coin_switches: coin, match: false"), play: new() { Data = data });

    private static void AssertHoldsTheSampleData(Table table)
    {
        var data = table.Machine.Data;
        var best = Assert.Single(data.HighScores.All);
        Assert.Equal(
            ("ABC", 1234, 7, 2, 1),
            (best.Initials, best.Score, data.Audits["ramps"], data.Audits["coins"], table.Game.Credits.Count)
        );
        Assert.Equal(7.5, data.Settings["ball_save"]);
        Assert.DoesNotContain(table.Log, line => line.Contains("msgpack"));
    }

    private static MemoryFolder Samples(string folder)
    {
        var disk = new MemoryFolder();
        foreach (var file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, folder)))
        {
            disk.Write(Path.GetFileName(file), File.ReadAllBytes(file));
        }

        return disk;
    }

    private static Table Unconnected(IDataFolder data) => new(new MachineFolder(Yaml(SingleBall)), play: new() { Data = data });

    private static void SaveBalls(IDataFolder data, int balls)
    {
        using var table = Unconnected(data);
        Assert.Null(table.Machine.Data.Settings.Set("balls", balls));
    }

    private static (long Balls, string Log) Load(IDataFolder data)
    {
        using var table = Unconnected(data);
        table.Machine.Data.Flush();
        return ((long)table.Machine.Data.Settings["balls"]!, string.Join('\n', table.Log));
    }
}
