namespace Backbox.Tests.EndToEnd;

public class SampleMachineTests
{
    public static TheoryData<string> Samples =>
        [.. Directory.GetDirectories(Repository.PathOf("Machines")).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Samples))]
    public void Each_passes_check_without_a_warning_and_passes_its_own_tests(string name)
    {
        var folder = Repository.PathOf($"Machines/{name}");

        Assert.EndsWith("No errors.\n", BackboxProcess.Run("check", folder).Output);
        var (exitCode, output, _) = BackboxProcess.Run("test", folder);

        Assert.True(exitCode == 0, output);
        Assert.Matches(@"\n[1-9]\d* passed, 0 failed\n$", output);
    }

    [Fact]
    public void The_demo_survives_random_games()
    {
        var (exitCode, output, _) = BackboxProcess.Run("test", Repository.PathOf("Machines/demo"), "--soak", "2");

        Assert.True(exitCode == 0, output);
        Assert.EndsWith("\n2 passed, 0 failed\n", output);
    }

    [Fact]
    public void The_starter_stays_under_100_lines() =>
        Assert.InRange(
            Directory
                .EnumerateFiles(Repository.PathOf("Machines/starter"), "*", SearchOption.AllDirectories)
                .Where(file => Path.GetExtension(file) is ".yaml" or ".lua")
                .Sum(file => File.ReadAllLines(file).Length),
            1,
            99
        );
}
