namespace Backbox.Controller.Rules;

public sealed record RulesOptions
{
    /// <summary>For <c>math.random</c>. The same seed and the same inputs give the same game.</summary>
    public long Seed { get; init; }

    /// <summary>Given only when the builder's tests are to be run.</summary>
    public ITestPlayfield? Playfield { get; init; }

    /// <summary>Given in its place for a test that was written from a recording.</summary>
    public IRecordedPlayfield? Recording { get; init; }
}
