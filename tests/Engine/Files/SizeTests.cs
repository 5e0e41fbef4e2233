using Backbox.Controller.Engine.Config.Files;

namespace Backbox.Tests.Engine.Files;

public class SizeTests
{
    private const string Platform = "platforms: { 0: { type: opp, serial: 0 } }\n";

    [Fact]
    public void A_file_over_the_size_limit_is_refused_unread() =>
        Assert.Contains("larger than the limit of 4 MB", OnlyProblem(Platform + "#" + new string(' ', TextFile.MaxBytes)));

    [Theory]
    [InlineData("[")]
    [InlineData("{a: ")]
    [InlineData("- ")]
    public void Deep_nesting_is_refused(string opening) =>
        Assert.Contains(
            "nested more than 32 deep",
            OnlyProblem($"name:\n  {string.Concat(Enumerable.Repeat(opening, 200_000))}")
        );

    [Fact]
    public void Aliases_cannot_nest_deeper_than_brackets() =>
        Assert.Contains("nested more than 32 deep", OnlyProblem("a0: &a0 x\n" + Lines(40, i => $"a{i + 1}: &a{i + 1} [*a{i}]")));

    [Fact]
    public void Aliases_cannot_blow_a_small_file_up() =>
        Assert.Contains(
            "more than 1,000,000 values",
            OnlyProblem(
                "a0: &a0 x\n" + Lines(20, i => $"a{i + 1}: &a{i + 1} [{string.Join(", ", Enumerable.Repeat($"*a{i}", 9))}]")
            )
        );

    [Fact]
    public void Too_many_devices_are_refused()
    {
        Assert.Contains(
            "may have 256 platforms",
            OnlyProblem("platforms:\n" + Lines(257, i => $"  {i}: {{ type: opp, serial: {i} }}"))
        );
        Assert.Contains(
            "may have 20,000 spinners",
            Problems(Platform + "spinners:\n" + Lines(20_001, i => $"  s{i}: {{ switch: s }}"))[^1]
        );
        Assert.Contains(Problems(Platform + "lights:\n" + Lines(13, i => $"  l{i}: {{ at: 0-{i}-0, count: 4096 }}")), problem =>
            problem.Contains("may have 50,000 lights")
        );
    }

    [Fact]
    public void Too_many_files_are_one_error()
    {
        using var folder = new MachineFolder(Platform + "include:\n" + Lines(250, i => $"- {i}.yaml"));
        Enumerable.Range(0, 250).ToList().ForEach(i => folder.Write($"{i}.yaml", ""));
        Assert.Contains("199.yaml is one too many", Assert.Single(folder.Check()));
    }

    [Fact]
    public void Too_much_text_in_all_is_one_error()
    {
        using var folder = new MachineFolder(Platform + "include:\n" + Lines(5, i => $"- {i}.yaml"));
        Enumerable.Range(0, 5).ToList().ForEach(i => folder.Write($"{i}.yaml", "#" + new string('-', 3 << 20)));
        Assert.Contains("8 MB in all", Assert.Single(folder.Check()));
    }

    [Fact]
    public void A_machine_of_ten_times_the_size_takes_about_ten_times_the_memory_to_load()
    {
        BytesToLoad(2);
        var (usual, large) = (BytesToLoad(2), BytesToLoad(20));
        Assert.InRange(large, usual, 12 * usual);
    }

    /// <summary>Each board has 50 switches and a string of 250 pixels.</summary>
    private static long BytesToLoad(int boards)
    {
        using var folder = new MachineFolder(
            "platforms:\n"
                + Lines(boards, i => $"  {i}: {{ type: opp, serial: {i} }}")
                + "switches:\n"
                + Lines(50 * boards, i => $"  s{i}: {{ at: {i / 50}-0-{32 + (i % 50)}, tags: [playfield] }}")
                + "lights:\n"
                + Lines(250 * boards, i =>
                    $"  l{i}: {{ {(i % 250 == 0 ? $"at: {i / 250}-0-0" : $"after: l{i - 1}")}, type: grb }}"
                )
        );
        var before = GC.GetAllocatedBytesForCurrentThread();
        var config = folder.Load();
        Assert.Equal((50 * boards, 250 * boards), (config.Switches.Count, config.Lights.Count));
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static string Lines(int count, Func<int, string> line) =>
        string.Concat(Enumerable.Range(0, count).Select(i => line(i) + "\n"));

    private static IReadOnlyList<string> Problems(string yaml)
    {
        using var folder = new MachineFolder(yaml);
        return folder.Check();
    }

    private static string OnlyProblem(string yaml) => Assert.Single(Problems(yaml));
}
