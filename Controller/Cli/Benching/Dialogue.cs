using System.Diagnostics;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Cli.Benching;

/// <summary>Works the bench with whole lines, as from a script. A line is read only when a command or an answer is due.</summary>
internal class Dialogue(BenchSession session)
{
    /// <summary>In place of a job's number, for a line of the machine's log.</summary>
    public const int FromLog = -1;

    private static readonly TimeSpan LookSpacing = 20.Ms();
    private static readonly TimeSpan PatienceWithBoards = 5.Seconds();

    /// <summary>A long chain can take this long to be found and cleared.</summary>
    private static readonly TimeSpan PatienceWithBoardsAtWork = 20.Seconds();

    private static readonly TimeSpan PatienceWithBoxes = 2.Seconds();

    private bool _isReading;

    protected BenchSession Session => session;

    /// <summary>Typed, and not yet used. Null stands for the end of the input.</summary>
    protected Queue<string?> Lines { get; } = new();

    /// <summary>Returns false, having said why, if a board that coils depend on does not come.</summary>
    public bool WaitForBoards()
    {
        var (clock, boards, readyAt) = (Stopwatch.StartNew(), session.Loop.Machine.Boards, Time.Never);
        while (true)
        {
            var missing = session.Ask(() =>
                boards
                    .Where(board => !board.IsReady)
                    .Select(board => (board.Name, board.IsEssential, board.Status, IsAtWork: board.Status == Board.Untried))
                    .ToList()
            );
            var isReady = !missing.Exists(board => board.IsEssential);
            readyAt = isReady ? Time.Min(readyAt, clock.Elapsed) : Time.Never;
            var patience =
                isReady ? readyAt + PatienceWithBoxes
                : missing.Exists(board => board.IsAtWork) ? PatienceWithBoardsAtWork
                : PatienceWithBoards;
            if (missing.Count == 0 || clock.Elapsed > patience)
            {
                Pass(TimeSpan.Zero);
                missing.ForEach(board =>
                    Print(
                        new BenchNote(
                            0,
                            board.IsEssential ? NoteKind.Error : NoteKind.Warning,
                            $"platform \"{board.Name}\" is not ready: {board.Status}"
                        )
                    )
                );
                return isReady;
            }

            Pass(LookSpacing);
        }
    }

    /// <summary>Returns null at the end of the input.</summary>
    public string? ReadCommand()
    {
        while (Lines.Count == 0)
        {
            Prompt(null);
            Handle(session.Take(Time.Never));
        }

        return TakeLine(null);
    }

    /// <summary>Runs a command to its end, with its questions.</summary>
    public virtual JobOutcome Run(string line)
    {
        var job = session.Ask(() => session.Bench.Run(line));
        var (question, isUnanswered) = ((BenchNote?)null, false);
        while (true)
        {
            if (question is not null && Lines.Count > 0)
            {
                var (asked, answer) = (question, TakeLine(question));
                isUnanswered = answer is null && asked.Choices.Count > 0;
                session.Do(answer is null ? job.Cancel : () => _ = ReferenceEquals(job.Question, asked) && job.Answer(answer));
                question = null;
            }
            else if (question is not null)
            {
                Prompt(question);
            }

            switch (session.Take(Time.Never))
            {
                case BenchNote { Kind: NoteKind.Ended } note when note.Job == job.Id:
                    Withdraw();
                    return isUnanswered && Console.IsInputRedirected ? Unanswered() : job.Outcome;
                case BenchNote { Kind: NoteKind.Question } note:
                    Withdraw();
                    question = note;
                    Print(note);
                    break;
                case var other:
                    // Whatever a job says after a question shows that it has gone on without the answer.
                    question = (other as BenchNote)?.Job == job.Id ? null : question;
                    HandleDuring(job, other, isAsked: question is not null);
                    break;
            }
        }
    }

    /// <summary>Leaves things on for a while, or until they go off by themselves.</summary>
    public JobOutcome Linger(TimeSpan time)
    {
        var howLong = time < Time.Never ? $" for {time.Text()}" : "";
        Print(new BenchNote(FromLog, NoteKind.Info, $"Leaving it on{howLong}. Ctrl-C ends that sooner."));
        var before = session.Ask(Faults);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < time && session.Ask(() => session.Bench.IsAnythingOn);)
        {
            Pass(LookSpacing);
        }

        return session.Ask(Faults) == before ? JobOutcome.Done : JobOutcome.Failed;

        int Faults() => session.Loop.Machine.Boards.Where(board => board.IsEssential).Sum(board => board.Losses + board.Restarts);
    }

    /// <summary>Prints what is left, once the loop has stopped.</summary>
    public virtual void End()
    {
        foreach (var note in session.Unread().Where(note => note.Kind != NoteKind.Question))
        {
            Print(note);
        }
    }

    public virtual void Print(BenchNote note)
    {
        var output =
            note.Job != FromLog && note.Kind is NoteKind.Info or NoteKind.Table or NoteKind.Question
                ? Output.Results
                : Output.Messages;
        Render(note, output).ForEach(output.Raw);
    }

    protected static List<string> Render(BenchNote note, Output output) =>
        note.Kind switch
        {
            NoteKind.Ended => [],
            NoteKind.Table =>
            [
                .. note.Text == "" ? [] : new[] { Output.Printable(note.Text) },
                .. Output.Columns(note.Table!.Columns, note.Table.Rows),
            ],
            NoteKind.Question => note.Choices is [var first, ..]
                ? [Output.Printable($"{note.Text} [{string.Join(", ", note.Choices.Skip(1).Prepend($"Enter: {first}"))}]")]
                : [],
            NoteKind.Info => [Output.Printable(note.Text)],
            _ => [output.Label(note.Kind == NoteKind.Error ? Severity.Error : Severity.Warning) + Output.Printable(note.Text)],
        };

    /// <summary>Sees to it that a line will come: the answer to a question, or with none a command.</summary>
    protected virtual void Prompt(BenchNote? question)
    {
        if (!_isReading)
        {
            _isReading = true;
            Console.Error.Write(Console.IsInputRedirected ? "" : "> ");
            Task.Run(() => session.Post(new TypedLine(ScriptInput.ReadLine())));
        }
    }

    /// <summary>The question that was open needs no answer any more.</summary>
    protected virtual void Withdraw() { }

    protected virtual string? TakeLine(BenchNote? question) => Lines.Peek() is null ? null : Lines.Dequeue();

    protected virtual void HandleDuring(BenchJob job, object? item, bool isAsked) => Handle(item);

    protected virtual void Handle(object? item)
    {
        if (item is BenchNote note)
        {
            Print(note);
        }
        else if (item is TypedLine typed)
        {
            _isReading = false;
            Lines.Enqueue(typed.Text);
        }
    }

    /// <summary>Handles all that comes for a while.</summary>
    protected void Pass(TimeSpan time)
    {
        for (var clock = Stopwatch.StartNew(); session.Take(time - clock.Elapsed) is { } item;)
        {
            Handle(item);
        }
    }

    private JobOutcome Unanswered()
    {
        Print(new BenchNote(0, NoteKind.Error, "the input ended before that question was answered"));
        return JobOutcome.Failed;
    }

    private sealed record TypedLine(string? Text);
}
