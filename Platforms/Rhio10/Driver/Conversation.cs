using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Driver;

/// <summary>
/// Sees one request at a time through to its reply. It repeats one that is refused or unanswered, and finds out on the way
/// which checksum the unit takes.
/// </summary>
internal sealed class Conversation(Conversation.Sender send, Checksum? proven)
{
    private const int MostNaks = 4;

    /// <summary>A snapshot that does not show a request's result may have come unasked, just ahead of the real reply.</summary>
    private static readonly TimeSpan Grace = 300.Ms();

    private readonly FrameReader _reader = new();
    private readonly FrameWriter _writer = new() { Checksum = proven ?? Checksum.FromColon };
    private Request _request;
    private int _repeats;
    private int _naks;
    private bool _hasTurnedOnNak;
    private bool _wasHeard;

    public delegate void Sender(ReadOnlySpan<byte> frame);

    /// <summary>Every snapshot, asked for or not.</summary>
    public event Action<State, TimeSpan>? Saw;

    /// <summary>A request has gone unanswered for the whole of <see cref="Patience"/>.</summary>
    public event Action<TimeSpan>? FellSilent;

    /// <summary>The unit may take this long to discard a frame that it has half received.</summary>
    public TimeSpan Patience { get; private set; } = 5.Seconds();

    /// <summary>The checksum that has worked on this link.</summary>
    public Checksum? Proven { get; private set; }

    public bool IsBusy => Deadline < Time.Never;

    public TimeSpan Deadline { get; private set; } = Time.Never;

    public TimeSpan SentAt { get; private set; }

    /// <summary>The data of the latest request's reply (empty for a snapshot), or null if it was refused or unanswered.</summary>
    public string? Reply { get; private set; }

    public State? Latest { get; private set; }

    /// <summary>Frames that were damaged, refused or missing.</summary>
    public long Errors { get; private set; }

    /// <param name="repeats">How often to send it again after silence.</param>
    public void Ask(Request request, TimeSpan now, int repeats = 1)
    {
        (_request, _repeats, _naks, Reply) = (request, repeats, 0, null);
        Send(now);
    }

    /// <summary>For an all-off, which cannot wait as long as the manual asks. The request that is out is not repeated.</summary>
    public void Hurry(TimeSpan patience) =>
        (Patience, _repeats, Deadline) = (patience, 0, IsBusy ? Time.Min(Deadline, SentAt + patience) : Deadline);

    public void Take(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        foreach (var next in bytes)
        {
            var found = _reader.Add(next);
            Errors += found == Found.Damage ? 1 : 0;
            if (found == Found.Frame)
            {
                TakeFrame(now);
            }
        }
    }

    public void Step(TimeSpan now)
    {
        if (now < Deadline)
        {
            return;
        }

        if (_wasHeard)
        {
            End("");
            return;
        }

        Errors++;
        FellSilent?.Invoke(now);
        _writer.Checksum = Proven ?? _writer.Checksum.Other();
        if (_repeats-- > 0)
        {
            Send(now);
        }
        else
        {
            End(null);
        }
    }

    private void TakeFrame(TimeSpan now)
    {
        switch (_reader.Function)
        {
            case Function.State when State.Parse(_reader.Data) is { } state:
                Latest = state;
                Saw?.Invoke(state, now);
                if (IsBusy && _request.IsAnsweredBy(state))
                {
                    End("");
                }
                else if (IsBusy && _request.Reply == Function.State && Proven is not null)
                {
                    (_wasHeard, Deadline) = (true, Time.Min(Deadline, now + Grace));
                }

                break;
            case Function.Nak when IsBusy:
                TakeNak(now);
                break;
            case var function when IsBusy && function == _request.Reply && function != Function.State && !_reader.Data.IsEmpty:
                // Unlike a snapshot, this cannot have come unasked.
                Proven = _writer.Checksum;
                End(_reader.Data.ToString());
                break;
            default:
                Errors++;
                break;
        }
    }

    private void TakeNak(TimeSpan now)
    {
        Errors++;
        if (Proven is null && !_hasTurnedOnNak)
        {
            (_writer.Checksum, _hasTurnedOnNak) = (_writer.Checksum.Other(), true);
        }

        if (++_naks < MostNaks)
        {
            Send(now);
        }
        else
        {
            End(null);
        }
    }

    private void Send(TimeSpan now)
    {
        (SentAt, Deadline, _wasHeard) = (now, now + Patience, false);
        send(_request.WriteWith(_writer));
    }

    private void End(string? reply) => (Reply, Deadline) = (reply, Time.Never);
}
