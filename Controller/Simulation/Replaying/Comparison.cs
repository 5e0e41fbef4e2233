using Backbox.Controller.Engine.Recording;

namespace Backbox.Controller.Simulation.Replaying;

/// <param name="Recorded">What happened then, in words.</param>
/// <param name="Now">What the replay did in its place.</param>
public sealed record Difference(TimeSpan At, string Recorded, string Now);

/// <summary>A coil's or a score's change, by name, so that two versions of machine.yaml can be compared.</summary>
internal readonly record struct Outcome(TimeSpan At, EntryKind Kind, string Subject, long Value)
{
    public static Outcome Of(TimeSpan at, JournalEntry entry, IReadOnlyDictionary<string, IReadOnlyList<string>> names) =>
        new(
            at,
            entry.Kind,
            entry.Kind switch
            {
                EntryKind.Score => $"player {entry.Index}",
                EntryKind.Arm => $"{RecordingHeader.NameIn(names, entry)}",
                _ => $"coil \"{RecordingHeader.NameIn(names, entry)}\"",
            },
            entry.Value
        );

    public string Absence =>
        Kind switch
        {
            EntryKind.Score => $"{Subject} did not score",
            EntryKind.Pulse => $"{Subject} was not pulsed",
            _ => $"{Subject} stayed as it was",
        };

    public override string ToString() =>
        Kind switch
        {
            EntryKind.Score => $"{Subject}'s score became {Value:N0}",
            EntryKind.Pulse => $"{Subject} was pulsed for {new TimeSpan(Value).Text()}",
            EntryKind.Hold => $"{Subject} was {(Value != 0 ? "held" : "released")}",
            _ => $"{Subject} was {(Value != 0 ? "enabled" : "disabled")}",
        };
}

/// <summary>Pairs each coil's and each player's changes, in order. Only the last score of a moment counts.</summary>
/// <param name="tolerance">How far apart two changes may be and still be the same one.</param>
internal sealed class Comparison(TimeSpan tolerance)
{
    private readonly List<Outcome> _recorded = [];
    private readonly List<Outcome> _replayed = [];

    public Difference? First { get; private set; }

    public int Agreed { get; private set; }

    public void AddRecorded(Outcome outcome) => Add(_recorded, outcome);

    public void AddReplayed(Outcome outcome) => Add(_replayed, outcome);

    /// <summary>Judges all that can no longer be matched by anything from <paramref name="now"/> on.</summary>
    public void Settle(TimeSpan now)
    {
        while (First is null && Time.Min(FirstTime(_recorded), FirstTime(_replayed)) < now - tolerance)
        {
            var isRecorded = FirstTime(_recorded) <= FirstTime(_replayed);
            var (own, other) = isRecorded ? (_recorded, _replayed) : (_replayed, _recorded);
            var outcome = own[0];
            var place = other.FindIndex(each => each.Subject == outcome.Subject && each.At <= outcome.At + tolerance);
            if (place < 0 || other[place] with { At = outcome.At } != outcome)
            {
                var instead = place < 0 ? outcome.Absence : $"{other[place]}";
                First = isRecorded
                    ? new Difference(outcome.At, $"{outcome}", instead)
                    : new Difference(outcome.At, instead, $"{outcome}");
                return;
            }

            own.RemoveAt(0);
            other.RemoveAt(place);
            Agreed++;
        }
    }

    private static TimeSpan FirstTime(List<Outcome> outcomes) => outcomes.Count > 0 ? outcomes[0].At : Time.Never;

    private void Add(List<Outcome> outcomes, Outcome outcome)
    {
        if (First is null)
        {
            outcomes.RemoveAll(each => each.Kind == EntryKind.Score && each.At == outcome.At && each.Subject == outcome.Subject);
            outcomes.Add(outcome);
        }
    }
}
