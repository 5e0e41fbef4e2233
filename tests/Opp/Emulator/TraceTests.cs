namespace Backbox.Tests.Opp.Emulator;

public sealed class TraceTests
{
    private const string Kicked = """
        card stm32 2.3.0.5 wings=01,03,02,02 sol0=02,14,00
        send 20 07 00 01 00 01 d1 ff
        wait 50

        """;

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Emulator", "Traces");

    /// <summary>Our own by name, and those in the folder that OPP_TRACES names by their whole path.</summary>
    public static TheoryData<string> Recordings()
    {
        var more = Environment.GetEnvironmentVariable("OPP_TRACES");
        var ours = TracesIn(Folder).Select(path => Path.GetRelativePath(Folder, path));
        return [.. ours, .. string.IsNullOrEmpty(more) ? [] : TracesIn(more)];

        static string[] TracesIn(string folder) =>
            Directory.GetFiles(Path.GetFullPath(folder), "*.trace", SearchOption.AllDirectories) is { Length: > 0 } paths
                ? paths
                : throw new FileNotFoundException($"There is no .trace file in {folder}.");
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public void The_emulator_follows_the_Trace_however_it_is_stepped(string file)
    {
        var trace = File.ReadAllText(Path.Combine(Folder, file));
        var random = new Random(1);
        var late = TimeSpan.FromDays(400) + TimeSpan.FromTicks(1237);
        List<string> failures =
        [
            .. TracePlayer.Play(trace),
            .. TracePlayer.Play(trace, late, () => 0.001 + (3 * Math.Pow(random.NextDouble(), 3))),
        ];
        Assert.True(failures.Count == 0, string.Join('\n', failures.Distinct().Prepend(file)));
    }

    [Theory]
    [InlineData("expect none")]
    [InlineData("expect ff ??")]
    [InlineData("coil 0 0 on")]
    [InlineData("driven 0 none")]
    [InlineData("pulses 0 0 2")]
    [InlineData("ontime 0 0 25 1.5")]
    [InlineData("delay 0 0 5 2")]
    [InlineData("delay 0 1 0 2")]
    [InlineData("duty 0 0 0.5 0.02")]
    [InlineData("lamp 0 8 1 0.04")]
    [InlineData("matrixlamp 0 0 0.118 0.015")]
    [InlineData("pixels 0 0 0 00")]
    [InlineData("servo 0 0 1500 0")]
    public void A_check_that_does_not_hold_fails_with_its_line(string check) =>
        Assert.StartsWith($"line 4: \"{check}\", but found", Assert.Single(TracePlayer.Play(Kicked + check)));

    [Fact]
    public void A_tolerance_may_have_a_fraction_and_solenoids_may_come_in_any_order() =>
        Assert.Empty(
            TracePlayer.Play(
                $"""
                card stm32 2.3.0.5 wings=08,01,02,02 pixels=1 colour=00,00,04
                send {Bench.Frames("20 07 00 12 00 12")}
                wait 10.5
                driven 0 4,1
                pixels 0 2 1.5 05
                """
            )
        );

    [Theory]
    [InlineData(Kicked + "shake 0")]
    [InlineData(Kicked + "ontime 0 0 20")]
    [InlineData("card stm32 2.3.0.5 wings=01,01,02,02 speed=9")]
    [InlineData("card psoc 2.3.0.5 wings=01,01,02,02")]
    public void A_line_that_is_not_understood_is_an_error(string trace) =>
        Assert.Throws<FormatException>(() => TracePlayer.Play(trace));
}
