using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Bc2481.Protocol;

namespace Backbox.Platforms.Bc2481.Driver;

/// <summary>
/// Takes the switchers of one line in turn, one request at a time. One that is silent does not hold up the others for long.
/// </summary>
internal sealed class Bc2481Session : Session
{
    private static readonly TimeSpan AbsentPoll = 2.Seconds();

    /// <summary>The all-off is shared out, so that each machine is told at least once, however many are silent.</summary>
    private static readonly TimeSpan StopTime = 1600.Ms();

    private readonly Box _box;
    private readonly Bc2481Plan _plan;
    private readonly FrameReader _reader = new();
    private Switcher[] _switchers;
    private Switcher? _awaited;
    private TimeSpan _sentAt = Time.LongAgo;
    private ulong _absent;
    private bool _isTurningOff;

    public Bc2481Session(Box box, Bc2481Plan plan)
    {
        (_box, _plan) = (box, plan);
        _switchers = [.. plan.Machines.Select(number => new Switcher(number) { Pending = box.Outputs.InputOf(number) })];
    }

    private TimeSpan Timeout => _box.IsStopping ? Time.Min(_plan.Timeout, StopTime / _switchers.Length) : _plan.Timeout;

    private TimeSpan Spacing => _box.IsStopping ? Time.Min(_plan.Spacing, StopTime / _switchers.Length) : _plan.Spacing;

    public override void Take(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        var dropped = _reader.Dropped;
        foreach (var next in bytes)
        {
            if (_reader.Add(next) is { State: { } state } frame && Find(frame.Machine) is { } switcher)
            {
                Take(switcher, state, now);
            }
        }

        if (_reader.Dropped > dropped)
        {
            _box.Health.CountError();
        }
    }

    public override TimeSpan Transmit(TimeSpan now)
    {
        TakeChoices();
        if (_awaited is not null && now >= _sentAt + Timeout)
        {
            GiveUpOn(_awaited, now);
        }

        if (_awaited is null && now >= _sentAt + Spacing && Next() is { } next && DueOf(next) <= now)
        {
            Ask(next, now);
        }

        if (_awaited is not null)
        {
            return _sentAt + Timeout;
        }

        Judge(now);
        return Time.Max(
            _sentAt + Spacing,
            Next() is { } later ? DueOf(later)
                : _isTurningOff ? now
                : Time.Never
        );
    }

    private Switcher? Find(int number)
    {
        foreach (var switcher in _switchers)
        {
            if (switcher.Number == number)
            {
                return switcher;
            }
        }

        return null;
    }

    private void TakeChoices()
    {
        if (_box.IsStopping && !_isTurningOff)
        {
            // With no selectors in sight, any of the 16 may be on.
            var numbers = _plan.Ports.IsEmpty ? Enumerable.Range(1, Frame.Machines) : _plan.Machines;
            _switchers = [.. numbers.Select(number => new Switcher(number) { Pending = 0 })];
            (_isTurningOff, _awaited) = (true, _awaited is null ? null : Find(_awaited.Number));
        }

        foreach (var switcher in _switchers)
        {
            if (
                _box.Outputs.Chosen.Has(switcher.Number)
                && _box.Outputs.InputOf(switcher.Number) is var input
                && (input != switcher.Shown || switcher.Pending is not null)
            )
            {
                switcher.Pending = input;
            }
        }

        _box.Outputs.Chosen = 0;
    }

    private void Take(Switcher switcher, int state, TimeSpan now)
    {
        var (before, wasAsked) = (switcher.Shown, switcher.Owed > 0);
        var isExpected = wasAsked && (state == switcher.Requested || state == (before ?? state));
        (switcher.Shown, switcher.IsAbsent, switcher.Unanswered) = (state, false, 0);
        switcher.Owed -= isExpected ? 1 : 0;
        if (_awaited == switcher && (switcher.Requested ?? state) == state)
        {
            _awaited = null;
            _box.Health.CountPoll(now - _sentAt);
        }

        if (!isExpected)
        {
            // It may have been a button that crossed with a request, so what came last is still to be seen.
            switcher.NextPoll = wasAsked ? now : switcher.NextPoll;
            _box.Outputs.Adopt(switcher.Number, switcher.Pending ?? state);
        }

        var wasPending = switcher.Pending == state;
        switcher.Pending = wasPending ? null : switcher.Pending;
        if (!isExpected || (switcher.Pending is null && (wasPending || state != before)))
        {
            _box.Inputs.TellSelection(switcher.Number, state, byHand: !isExpected);
        }
    }

    private void GiveUpOn(Switcher switcher, TimeSpan now)
    {
        _awaited = null;
        _box.Health.CountError();
        if (switcher.Unanswered <= (_isTurningOff && _plan.Ports.IsEmpty ? 0 : _plan.Retries))
        {
            switcher.NextPoll = now;
            return;
        }

        // It may have lost its power, so the choice is made again when it returns.
        (switcher.IsAbsent, switcher.Shown, switcher.NextPoll) = (true, null, now + AbsentPoll);
        switcher.Pending = _box.Outputs.InputOf(switcher.Number);
    }

    /// <summary>Choices come before every poll, and among them that of the switcher which has waited longest.</summary>
    private TimeSpan DueOf(Switcher switcher) =>
        switcher switch
        {
            { IsAbsent: false, Pending: not null } => Time.LongAgo + switcher.AskedAt,
            _ when _isTurningOff || !_plan.HasReplies => Time.Never,
            _ => switcher.NextPoll,
        };

    private Switcher? Next()
    {
        Switcher? first = null;
        foreach (var switcher in _switchers)
        {
            first = DueOf(switcher) < (first is null ? Time.Never : DueOf(first)) ? switcher : first;
        }

        return first;
    }

    private void Ask(Switcher switcher, TimeSpan now)
    {
        var frame = switcher.Pending is { } input
            ? Frame.Choose(switcher.Number, input)
            : new Frame(switcher.Number, Command.Status);
        _box.Send(frame.WriteTo(stackalloc byte[2]));
        (_sentAt, switcher.AskedAt, switcher.NextPoll, switcher.Requested) = (now, now, now + _plan.Poll, switcher.Pending);
        if (_plan.HasReplies)
        {
            (_awaited, switcher.Owed) = (switcher, Math.Min(++switcher.Unanswered, _plan.Retries + 1));
        }
        else
        {
            (switcher.Pending, switcher.Shown) = (null, null);
        }
    }

    private void Judge(TimeSpan now)
    {
        var (absent, unsettled) = (0UL, 0UL);
        foreach (var switcher in _switchers)
        {
            absent = absent.With(switcher.Number, switcher.IsAbsent);
            unsettled = unsettled.With(
                switcher.Number,
                !switcher.IsAbsent && (switcher.Pending is not null || (switcher.Shown is null && _plan.HasReplies))
            );
        }

        if (_isTurningOff && unsettled == 0 && now >= _sentAt + Spacing)
        {
            var isOff = absent == 0 || (_plan.Ports.IsEmpty && Array.Exists(_switchers, switcher => !switcher.IsAbsent));
            _box.Finish(
                !_plan.HasReplies ? "it was told to turn off, but with \"replies: false\" it cannot confirm that"
                : isOff ? null
                : Explain(absent)
            );
        }
        else if (absent != 0 && absent != _absent && !_isTurningOff)
        {
            _box.Health.Away(Explain(absent), now);
        }
        else if ((absent | unsettled) == 0 && !_box.Board.IsReady)
        {
            var machines =
                $"BC-2481 machine{(_switchers.Length == 1 ? "" : "s")} {string.Join(", ", _plan.Machines)} on {_box.Where}";
            _box.Health.Ready(_plan.HasReplies ? machines : $"{machines}, unconfirmed", now);
        }

        _absent = absent;
    }

    private string Explain(ulong absent) =>
        $"machine {string.Join(", ", absent.Bits())} on {_box.Where} does not answer; "
        + "check its power, its cable, its number and its reply switch";
}
