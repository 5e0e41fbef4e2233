using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Connecting;

/// <summary>
/// What a script yields: it goes on at <paramref name="Until"/>, or as soon as <paramref name="IsOver"/> holds.
/// </summary>
internal readonly record struct Pause(TimeSpan Until, Func<bool>? IsOver = null, IEnumerable<Pause>? Inner = null)
{
    /// <summary>Runs another script to its end first.</summary>
    public static Pause For(IEnumerable<Pause> inner) => new(Time.LongAgo, null, inner);
}

/// <summary>
/// Runs an exchange of many turns, written top to bottom as an iterator, a little in each step of the loop. It allocates,
/// so it serves for connecting and for set-up, not for play.
/// </summary>
internal sealed class Conversation(Line line)
{
    private const int Tries = 5;
    private const int MostReplies = 4096;
    private static readonly TimeSpan Patience = 60.Ms();

    private readonly Stack<IEnumerator<Pause>> _scripts = new();
    private readonly List<Reply> _replies = [];
    private readonly Padding _padding = new();
    private Pause _pause;

    public Line Line => line;

    public FrameWriter Writer => line.Writer;

    public TimeSpan Now { get; private set; }

    /// <summary>What has come back since the latest <see cref="Send"/>.</summary>
    public IReadOnlyList<Reply> Replies => _replies;

    public bool HeardJunk { get; private set; }

    public bool IsOver => _scripts.Count == 0;

    /// <summary>Why the script was cut short, if it was.</summary>
    public string? Failure { get; private set; }

    public TimeSpan NextDue => IsOver ? Time.Never : _pause.Until;

    public void Begin(IEnumerable<Pause> script)
    {
        _scripts.Clear();
        _scripts.Push(script.GetEnumerator());
        (_pause, Failure, HeardJunk) = (new Pause(Time.LongAgo), null, false);
    }

    public void Step(TimeSpan now)
    {
        Now = now;
        for (var count = 0; count < MostReplies && line.TryRead(out var reply); count++)
        {
            HeardJunk |= reply.Kind == ReplyKind.Junk;
            if (!IsOver && reply.Kind != ReplyKind.Junk && _replies.Count < MostReplies)
            {
                _replies.Add(reply);
            }
        }

        while (!IsOver && (now >= _pause.Until || _pause.IsOver?.Invoke() == true))
        {
            var script = _scripts.Peek();
            _pause = script.MoveNext() ? script.Current : Finish();
            if (Failure is not null)
            {
                _scripts.Clear();
            }
            else if (_pause.Inner is { } inner)
            {
                _scripts.Push(inner.GetEnumerator());
            }
        }
    }

    /// <summary>Yield this to end the whole conversation.</summary>
    public Pause Fail(string why)
    {
        Failure = why;
        return default;
    }

    public Pause Sleep(TimeSpan time) => new(Now + time);

    /// <summary>Sends what has been written, and waits a fair time for <paramref name="isAnswered"/>.</summary>
    public Pause Send(Func<bool> isAnswered, int patienceFactor = 1)
    {
        _replies.Clear();
        line.Flush(Now);
        return new Pause(line.EchoDue + (Patience * patienceFactor), isAnswered);
    }

    /// <summary>The data of a reply that has come back, or null.</summary>
    public ulong? Answer(int card, Command command) =>
        _replies.FindLastIndex(reply => reply.Kind == ReplyKind.Frame && reply.Card == card && reply.Command == command)
            is >= 0
                and var found
            ? _replies[found].Data
            : null;

    /// <summary>
    /// Writes, sends and waits, and does so again after padding if no answer comes. The frames must be safe to repeat.
    /// </summary>
    public Pause Ask(Action write, Func<bool> isAnswered, string failure) =>
        Pause.For(AskAgainAndAgain(write, isAnswered, failure));

    /// <summary>
    /// As <see cref="Ask"/>, for frames that get no reply: a read follows them, and later frames fall in a later pass.
    /// </summary>
    public Pause Tell(int card, Action write) =>
        Ask(
            () =>
            {
                write();
                line.EndGroup(Now);
                Writer.GetVersion(card);
            },
            () => Answer(card, Command.GetVersion) > 0,
            $"card {card} stopped answering"
        );

    public Pause Pad(int zeros, int ends, TimeSpan? atMost = null) =>
        Pause.For(SendPadding(zeros, ends, Now + (atMost ?? Time.Never)));

    private IEnumerable<Pause> AskAgainAndAgain(Action write, Func<bool> isAnswered, string failure)
    {
        for (var attempt = 1; attempt <= Tries; attempt++)
        {
            write();
            yield return Send(isAnswered, attempt < Tries - 1 ? 1 : attempt);
            if (isAnswered())
            {
                line.NoteAnswered(Now);
                yield break;
            }

            yield return Pad(Padding.FrameOfZeros, line.IsUsb ? 0 : Padding.EndsPerCard * attempt);
            if (!line.IsUsb)
            {
                // A stray f0 among damaged bytes starts an inventory, from which a PSoC can come out with another address.
                Writer.Inventory();
            }
        }

        yield return Fail(failure);
    }

    private IEnumerable<Pause> SendPadding(int zeros, int ends, TimeSpan giveUpAt)
    {
        _padding.Begin(zeros, ends);
        for (_padding.Send(line, Now); !_padding.IsDone && Now < giveUpAt; _padding.Send(line, Now))
        {
            yield return new Pause(_padding.NextDue);
        }

        line.ForgetPartialReply();
    }

    private Pause Finish()
    {
        _scripts.Pop().Dispose();
        return new Pause(Time.LongAgo);
    }
}
