using Backbox.Controller.Engine.Recording;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>A recorded step with all that was noted in it, up to the next.</summary>
/// <param name="IsStep">False for what came before the first step.</param>
internal sealed record Frame(TimeSpan At, bool IsStep, List<JournalEntry> Entries)
{
    public bool Has(EntryKind kind) => Entries.Exists(entry => entry.Kind == kind);
}

/// <summary>The stretch of a recording that is asked about. Whatever comes before it is played only to get there.</summary>
/// <param name="To">The last step that belongs to it.</param>
public readonly record struct Stretch(TimeSpan From, TimeSpan To);

/// <summary>One file of a run, behind as many of the parts before it as still join up with it.</summary>
public sealed class RecordedRun
{
    /// <summary>Enough to take in the press of the start button, however it is debounced.</summary>
    private static readonly TimeSpan BeforeGame = 1.Seconds();

    private readonly List<RecordingFile> _parts;

    internal RecordedRun(List<RecordingFile> parts) => _parts = parts;

    /// <summary>That of the file that was asked for.</summary>
    public RecordingHeader Header => _parts[^1].Header;

    /// <summary>That of the earliest part at hand, where a replay starts.</summary>
    public RecordingHeader Start => _parts[0].Header;

    /// <summary>
    /// How the file ends: <see cref="EntryKind.Stopped"/>, <c>Continued</c> or <c>Gap</c>, or null if it was cut short.
    /// </summary>
    public EntryKind? Ending => EndingOf(_parts[^1]);

    internal RecordedRun LastPartAlone => new([_parts[^1]]);

    internal IEnumerable<Frame> Frames
    {
        get
        {
            var frame = new Frame(Start.At, IsStep: false, []);
            foreach (var entry in _parts.SelectMany(part => part.Entries))
            {
                if (entry.Kind == EntryKind.Step)
                {
                    yield return frame;
                    frame = new Frame(Time.Max(entry.Time, frame.At), IsStep: true, []);
                }
                else
                {
                    frame.Entries.Add(entry);
                }
            }

            yield return frame;
        }
    }

    /// <param name="path">A recording, or a folder of them, which stands for its newest.</param>
    public static RecordedRun Open(string path)
    {
        if (Directory.Exists(path))
        {
            path = RecordingFolder.List(path) is [.., var newest]
                ? Path.Combine(path, newest.Name)
                : throw new RecordingException(
                    $"{path} has no recordings; Backbox keeps them in the data folder, under {RecordingFolder.Name}/"
                );
        }

        List<RecordingFile> parts = [RecordingFile.Open(path)];
        var others = parts[0].Header.Part > 1 ? RecordingFolder.List(Path.GetDirectoryName(Path.GetFullPath(path))!) : [];
        foreach (var other in others.Reverse().TakeWhile(_ => parts[0].Header.Part > 1).Select(TryOpen))
        {
            if (
                other?.Header.Run == parts[0].Header.Run
                && other.Header.Part == parts[0].Header.Part - 1
                && EndingOf(other) == EntryKind.Continued
            )
            {
                parts.Insert(0, other);
            }
        }

        // A game cannot be taken up in the middle.
        return parts.FindIndex(part => !part.Header.IsMidGame) is >= 0 and var first
            ? new RecordedRun(parts[first..])
            : throw new RecordingException(
                $"{path} begins during a game or at the bench, and the part before it is not beside it; replay the next file"
            );
    }

    /// <summary>The whole file, or one game that begins in it, by the number that the story gives it.</summary>
    public Stretch Choose(int? game)
    {
        if (game is null)
        {
            return new Stretch(Header.At + new TimeSpan(Header.Part > 1 ? 1 : 0), Time.Never);
        }

        var (from, earliest, numbers) = ((TimeSpan?)null, TimeSpan.Zero, new List<int>());
        foreach (var frame in LastPartAlone.Frames)
        {
            foreach (var entry in frame.Entries)
            {
                if (entry.Kind == EntryKind.GameBegan)
                {
                    numbers.Add(entry.Index);
                    from = entry.Index == game ? Time.Max(frame.At - BeforeGame, Time.Min(earliest, frame.At)) : from;
                }
                else if (entry.Kind == EntryKind.GameOver && from is not null)
                {
                    return new Stretch(from.Value, frame.At);
                }

                earliest = entry.Kind == EntryKind.GameOver ? frame.At + new TimeSpan(1) : earliest;
            }
        }

        var others = numbers switch
        {
            [] => "no game begins in it",
            [var only] => $"it has game {only}",
            _ => $"it has games {numbers[0]} to {numbers[^1]}",
        };
        return from is not null
            ? new Stretch(from.Value, Time.Never)
            : throw new RecordingException($"this recording has no game {game}; {others}");
    }

    private static EntryKind? EndingOf(RecordingFile file) =>
        file.Entries.LastOrDefault().Kind is (EntryKind.Stopped or EntryKind.Continued or EntryKind.Gap) and var kind
            ? kind
            : null;

    private static RecordingFile? TryOpen(FileInfo file)
    {
        try
        {
            return RecordingFile.Open(file.FullName);
        }
        catch (Exception error) when (error is RecordingException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
