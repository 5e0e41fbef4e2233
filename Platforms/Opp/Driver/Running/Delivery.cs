namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>
/// All that can be known about writes, which no card acknowledges: an answered read proves that everything before it has
/// been taken in, and an unharmed poll that no byte before it was lost.
/// </summary>
internal sealed class Delivery
{
    private const int ErrorsInASpell = 3;
    private static readonly TimeSpan SpellLength = 1.Seconds();

    private long _readsSent;
    private long _readsAnswered;
    private int _recentErrors;

    public long Errors { get; private set; }

    public TimeSpan LastErrorAt { get; private set; } = Time.LongAgo;

    /// <summary>The last error that was one of a spell.</summary>
    public TimeSpan LastNoiseAt { get; private set; } = Time.LongAgo;

    /// <summary>
    /// No poll has been answered since the last error or time-out, so what is written now may arrive late or never.
    /// </summary>
    public bool IsInDoubt { get; set; }

    /// <summary>Those that were dropped, or sent beside an error, and are not yet counted on the board.</summary>
    public int UnsurePulses { get; set; }

    public bool IsNoisy(TimeSpan now) => _recentErrors >= ErrorsInASpell && now - LastErrorAt < SpellLength;

    /// <summary>Stands for all that has been written so far.</summary>
    public Receipt TakeReceipt() => new(_readsSent + 1, Errors);

    public bool HasArrived(Receipt receipt) => _readsAnswered >= receipt.Read;

    public bool WasClean(Receipt receipt) => Errors == receipt.Errors;

    public void NoteReadSent() => _readsSent++;

    public void NoteReadAnswered() => _readsAnswered = _readsSent;

    public void NoteError(TimeSpan now)
    {
        _recentErrors = now - LastErrorAt < SpellLength ? _recentErrors + 1 : 1;
        LastNoiseAt = _recentErrors >= ErrorsInASpell ? now : LastNoiseAt;
        LastErrorAt = now;
        Errors++;
    }
}

internal readonly record struct Receipt(long Read, long Errors);
