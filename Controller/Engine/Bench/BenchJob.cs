using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Bench;

public enum JobOutcome
{
    Running,
    Done,

    /// <summary>The machine or a limit stood in the way.</summary>
    Failed,

    /// <summary>There is no such command, or it does not take those words.</summary>
    Misused,
    Cancelled,
}

/// <summary>
/// What a command yields: it goes on after <paramref name="Time"/>, or as soon as <paramref name="IsOver"/> holds.
/// </summary>
internal readonly record struct Wait(TimeSpan Time, Func<bool>? IsOver = null, IEnumerable<Wait>? Inner = null)
{
    public static Wait Until(Func<bool> isOver) => new(Hardware.Time.Never, isOver);

    /// <summary>Runs another script to its end first.</summary>
    public static Wait For(IEnumerable<Wait> inner) => new(TimeSpan.Zero, null, inner);
}

/// <summary>Ends a command with a message for its user.</summary>
internal sealed class RefusalException(string message, bool isMisuse = false) : Exception(message)
{
    public bool IsMisuse => isMisuse;

    public static void ThrowIf(string? refusal)
    {
        if (refusal is not null)
        {
            throw new RefusalException(refusal);
        }
    }
}

/// <summary>
/// One command, from when it is given until it ends. However it ends, it turns off what it was driving for the while.
/// </summary>
public sealed class BenchJob
{
    private static readonly TimeSpan LookSpacing = 5.Ms();

    private readonly Stack<IEnumerator<Wait>> _scripts = new();
    private readonly Clock _clock;
    private readonly Alarm _alarm;
    private readonly Action<BenchNote> _tell;
    private TimeSpan _until;
    private Func<bool>? _isOver;

    internal BenchJob(int id, string line, Clock clock, Action<BenchNote> tell)
    {
        (Id, Line, _clock, _tell) = (id, line, clock, tell);
        _alarm = clock.CreateAlarm(Advance);
    }

    public int Id { get; }

    public string Line { get; }

    public JobOutcome Outcome { get; private set; }

    /// <summary>Why it failed, if it did.</summary>
    public string? Error { get; private set; }

    /// <summary>What it waits to be told, if anything.</summary>
    public BenchNote? Question { get; private set; }

    internal BenchCommand? Command { get; set; }

    /// <summary>The answer to the latest question, or null if something else ended the wait for it.</summary>
    internal string? Reply { get; private set; }

    /// <summary>Returns false if no question is open.</summary>
    public bool Answer(string text)
    {
        if (Question is not { } question)
        {
            return false;
        }

        text = text.Trim();
        Reply = question.Choices.FirstOrDefault(choice => text == "" || choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? text;
        _until = _clock.Now;
        Advance();
        return true;
    }

    public void Cancel() => End(JobOutcome.Cancelled, null);

    internal void Begin(Func<IEnumerable<Wait>> script)
    {
        _scripts.Push(Lazily().GetEnumerator());
        Advance();

        IEnumerable<Wait> Lazily()
        {
            yield return Wait.For(script());
        }
    }

    internal void Fail(string why) => End(JobOutcome.Failed, why);

    internal void Say(string text) => _tell(new BenchNote(Id, NoteKind.Info, text));

    internal void Warn(string text) => _tell(new BenchNote(Id, NoteKind.Warning, text));

    internal void Show(string title, IReadOnlyList<string> columns, IEnumerable<IReadOnlyList<string>> rows) =>
        _tell(new BenchNote(Id, NoteKind.Table, title) { Table = new BenchTable(columns, [.. rows]) });

    /// <summary>Yield this, and then read <see cref="Reply"/>.</summary>
    internal Wait Ask(string text, params IReadOnlyList<string> choices)
    {
        (Question, Reply) = (new BenchNote(Id, NoteKind.Question, text) { Choices = choices }, null);
        _tell(Question);
        return new Wait(Time.Never);
    }

    /// <summary>Asks until the answer is one of the choices, or begins just one of them.</summary>
    internal Wait Choose(string text, params IReadOnlyList<string> choices)
    {
        return Wait.For(AskAgainAndAgain());

        IEnumerable<Wait> AskAgainAndAgain()
        {
            while (true)
            {
                yield return Ask(text, choices);
                if (choices.Where(choice => choice.StartsWith(Reply!, StringComparison.OrdinalIgnoreCase)).ToList() is [var only])
                {
                    Reply = only;
                    yield break;
                }

                Warn($"answer one of: {string.Join(", ", choices)}");
            }
        }
    }

    private void Advance()
    {
        try
        {
            while (_scripts.Count > 0 && (_clock.Now >= _until || _isOver?.Invoke() == true))
            {
                TakeStep();
            }
        }
        catch (RefusalException refusal)
        {
            End(refusal.IsMisuse ? JobOutcome.Misused : JobOutcome.Failed, refusal.Message);
        }

        if (_scripts.Count == 0)
        {
            End(JobOutcome.Done, null);
        }
        else
        {
            _alarm.SetAt(_isOver is null ? _until : Time.Min(_until, _clock.Now + LookSpacing));
        }
    }

    private void TakeStep()
    {
        (Question, _isOver, _until) = (null, null, _clock.Now);
        var script = _scripts.Peek();
        if (!script.MoveNext())
        {
            _scripts.Pop().Dispose();
        }
        else if (script.Current.Inner is { } inner)
        {
            _scripts.Push(inner.GetEnumerator());
        }
        else
        {
            (_until, _isOver) = (_clock.Now + script.Current.Time, script.Current.IsOver);
        }
    }

    private void End(JobOutcome outcome, string? error)
    {
        if (Outcome != JobOutcome.Running)
        {
            return;
        }

        (Outcome, Error, Question) = (outcome, error, null);
        _alarm.Cancel();
        while (_scripts.TryPop(out var script))
        {
            script.Dispose();
        }

        if (error is not null)
        {
            _tell(new BenchNote(Id, NoteKind.Error, error));
        }

        _tell(new BenchNote(Id, NoteKind.Ended, Hardware.Config.Values.Word(outcome)));
    }
}
