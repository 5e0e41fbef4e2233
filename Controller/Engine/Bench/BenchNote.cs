namespace Backbox.Controller.Engine.Bench;

public enum NoteKind
{
    Info,
    Warning,

    /// <summary>Why the job failed. <see cref="Ended"/> follows.</summary>
    Error,

    /// <summary>The text, if there is any, is the table's title.</summary>
    Table,

    /// <summary>
    /// The job waits for <see cref="BenchJob.Answer"/>. Any later question of the job, or its end, withdraws this one.
    /// </summary>
    Question,

    /// <summary>The job's last note.</summary>
    Ended,
}

/// <summary>Something that the bench tells or asks its user. It never changes, so any thread may read it.</summary>
/// <param name="Job">The <see cref="BenchJob.Id"/> that it belongs to, or 0 for the bench's own remarks.</param>
public sealed record BenchNote(int Job, NoteKind Kind, string Text)
{
    public BenchTable? Table { get; init; }

    /// <summary>The usual answers to a question, for buttons and completion. An empty answer means the first.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];
}

public sealed record BenchTable(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);
