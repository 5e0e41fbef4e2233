using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Simulation.Soak;

namespace Backbox.Tests.Mpf;

/// <summary>
/// Other people's machines cannot be part of this project. Set BACKBOX_MPF_MACHINES to a folder of MPF machine folders.
/// </summary>
public class RealMachineTests
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("BACKBOX_MPF_MACHINES");

    public static TheoryData<string> Machines =>
        [.. Folder is null ? [""] : Directory.GetDirectories(Folder).Select(path => Path.GetFileName(path))];

    [SkippableTheory]
    [InlineData("cuphead", 42, 19, 71, 2, 5, 5)]
    [InlineData("scott-pilgrim", 17, 9, 0, 2, 2, 2)]
    [InlineData("nobs", 32, 13, 0, 2, 3, 1)]
    [InlineData("dealers-choice", 59, 30, 33, 4, 5, 1)]
    [InlineData("war", 23, 19, 360, 8, 6, 4)]
    [InlineData("gortrek", 44, 9, 43, 2, 5, 2)]
    [InlineData("cthulhu", 62, 25, 256, 5, 6, 4)]
    [InlineData("ghost-ship", 26, 19, 63, 4, 7, 4)]
    public void A_known_machine_arrives_with_all_its_devices_and_no_error(string name, params int[] counts)
    {
        Skip.If(Folder is null || !Directory.Exists(Path.Combine(Folder, name)));
        using var moved = new Moved(Path.Combine(Folder, name));
        string[] sections = ["switches", "coils", "lights", "flippers", "autofires", "ball_devices"];
        Assert.Equal(counts, sections.Select(section => moved.Machine.Config.Counts[section]));
        Assert.Empty(moved.CheckErrors());
    }

    [SkippableTheory]
    [MemberData(nameof(Machines))]
    public void Any_machine_plays_a_game_unless_the_report_says_why_not(string name)
    {
        Skip.If(Folder is null);
        using var moved = new Moved(Path.Combine(Folder, name));
        Assert.Equal(moved.Notes(NoteKind.Error).Length, moved.CheckErrors().Length);
        var config = moved.Machine.Config;
        if (
            moved.Notes(NoteKind.Error) is []
            && config.Game?.StartButton is not null
            && config.BallDevices.Any(each => each.Role == BallRole.Trough)
        )
        {
            var game = SoakGame.Play(moved.Folder.Load(), seed: 1, SoakGame.LuaRules(moved.Folder.Load()));
            Assert.True(game.Failure is null, string.Join('\n', [game.Failure, .. game.Trail]));
        }
    }
}
