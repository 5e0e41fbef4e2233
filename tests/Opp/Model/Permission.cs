namespace Backbox.Tests.Opp.Model;

/// <summary>
/// Whether a hold or a rule may be in force on the card, given what the host wanted and when it could last be heard.
/// </summary>
internal sealed class Permission(bool isLeased)
{
    /// <summary>Time for a release to cross a serial line, behind whatever is already on it.</summary>
    private static readonly TimeSpan Travel = 25.Ms();

    private static readonly TimeSpan LeaseLength = 255.Ms();

    private TimeSpan _wantedUntil = Time.LongAgo;
    private TimeSpan _endsAt = Time.LongAgo;
    private TimeSpan _heardAt;

    public bool IsWanted(TimeSpan now) => now < _wantedUntil;

    public void Want(TimeSpan until) => _wantedUntil = until;

    public void Withdraw() => _wantedUntil = Time.LongAgo;

    /// <summary>The cards have confirmed an all-off.</summary>
    public void End() => (_wantedUntil, _endsAt) = (Time.LongAgo, Time.LongAgo);

    /// <summary>Call at every look. Out of the host's hearing a lease runs out, and anything else stays as it was.</summary>
    public bool MayBeInForce(TimeSpan now, bool isInContact)
    {
        if (isInContact)
        {
            (_heardAt, _endsAt) = (now, IsWanted(now) ? Time.Never : Time.Min(_endsAt, now + Travel));
        }
        else if (now < _endsAt)
        {
            _endsAt = isLeased ? _heardAt + Travel + LeaseLength : Time.Never;
        }

        return now < _endsAt;
    }
}
