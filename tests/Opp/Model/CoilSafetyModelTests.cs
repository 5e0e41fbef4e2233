using Backbox.Platforms.Opp.Protocol;
using Xunit.Abstractions;

namespace Backbox.Tests.Opp.Model;

/// <summary>Set BACKBOX_SEQUENCES to the number of sequences to share among the firmware generations, for a longer run.</summary>
public class CoilSafetyModelTests(ITestOutputHelper output)
{
    private const int QuickShare = 1300;

    public static TheoryData<string> Versions => [.. Generation.Versions];

    [Theory]
    [MemberData(nameof(Versions))]
    public void No_sequence_of_play_and_faults_drives_a_coil_beyond_its_limits(string version)
    {
        var total = int.TryParse(Environment.GetEnvironmentVariable("BACKBOX_SEQUENCES"), out var asked) ? asked : QuickShare;
        var (generation, count) = (new Generation(version), (total + Generation.Versions.Count - 1) / Generation.Versions.Count);
        var (violations, wrecked) = (new List<string>(), 0);

        foreach (var sequence in Enumerable.Range(1, count).Select(seed => new Sequence(generation, seed)))
        {
            violations.AddRange(sequence.Run() is { } violation ? [violation] : []);
            wrecked += sequence.WreckedTheCard ? 1 : 0;
        }

        output.WriteLine($"{version}: {count} sequences, {violations.Count} violations; noise hung the card in {wrecked}");
        Assert.True(
            violations.Count == 0,
            $"{string.Join('\n', violations.Take(20).Select(each => each.Split('\n')[0]))}\n\n{violations.MinBy(each => each.Length)}"
        );
    }

    [Theory]
    [InlineData("1.0.0.0")]
    [InlineData("2.3.0.5")]
    public void It_catches_a_driver_that_reconfigures_a_held_flipper(string version)
    {
        var generation = new Generation(version);

        // Even seeds have no line noise, so nothing but the rewritten frame can be to blame.
        var violation = Enumerable
            .Range(1, 200)
            .Select(seed => new Sequence(generation, 2 * seed, DisarmByConfig).Run())
            .FirstOrDefault(found => found is not null);

        Assert.Contains("coil \"left\" has had", violation);
    }

    /// <summary>Disables the left flipper's solenoid wherever the driver only unmaps its button.</summary>
    private static ReadOnlySpan<byte> DisarmByConfig(ReadOnlySpan<byte> sent)
    {
        var (unmap, config) = (new FrameWriter(), new FrameWriter());
        unmap.UnmapInput(0, 8, 4);
        config.ConfigureSolenoid(0, 4, SolenoidConfig.Disabled);
        return sent.StartsWith(unmap.Written) ? (byte[])[.. config.Written, .. sent] : sent;
    }
}
