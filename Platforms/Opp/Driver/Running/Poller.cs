using Backbox.Controller.Hardware.Drivers;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>
/// Keeps one round of reads in flight, believes only replies that come whole and in order, and brings the cards back into
/// step after anything else.
/// </summary>
internal sealed class Poller
{
    /// <summary>A PSoC that has restarted passes its polls on unanswered, and zeros would read as every switch closed.</summary>
    private const uint FirstFiller = 0xa55aa55a;

    private const int MostRepliesInAStep = 1024;
    private static readonly TimeSpan UsbPeriod = 1.Ms();
    private static readonly TimeSpan LeastPatience = 10.Ms();

    /// <summary>
    /// More than can have been written since a round's polls. It keeps the reckoning of a fast line from drifting.
    /// </summary>
    private static readonly TimeSpan LongestQueue = 100.Ms();

    private static readonly Command[] Probes = [Command.GetVersion, Command.GetWings, Command.GetProductId];

    private readonly Line _line;
    private readonly Delivery _delivery;
    private readonly Board _board;
    private readonly CardInputs[] _cards;
    private readonly (int Card, Command Command)[] _round;
    private readonly Padding _padding = new();
    private readonly TimeSpan _period;
    private byte[] _request = [];
    private uint _filler = FirstFiller;
    private bool _isEchoed;
    private bool _wasEchoed;

    /// <summary>The place in the round of the reply that must come next, or -1 with no round to believe.</summary>
    private int _expected = -1;
    private ulong _heldData;
    private bool _wasBelieved;
    private bool _isErrorCounted;
    private TimeSpan _sentAt;
    private TimeSpan _nextRound;
    private TimeSpan _deadline = Time.Never;
    private TimeSpan _usualRoundTrip = 5.Ms();
    private int _probesInARow;
    private int _probesSent;
    private int _endsOwed;
    private bool _isProbeDue;
    private bool _mayBeAnswered;

    public Poller(Line line, Delivery delivery, Board board, CardInputs[] cards)
    {
        (_line, _delivery, _board, _cards) = (line, delivery, board, cards);
        _round =
        [
            .. cards.SelectMany(
                (card, i) =>
                    card.HasMatrix ? [(i, Command.ReadInputs), (i, Command.ReadMatrix)] : new[] { (i, Command.ReadInputs) }
            ),
        ];
        BuildRequest();
        _period = line.IsUsb ? UsbPeriod : Wire.ByteTime * _request.Length;
    }

    /// <summary>Counts the rounds that have come back.</summary>
    public long Rounds { get; private set; }

    /// <summary>When the oldest round went out that has not been followed by a good one.</summary>
    public TimeSpan UnansweredSince { get; private set; } = Time.Never;

    public bool HasTriedEveryCure => _probesInARow > 4 || _probesInARow == 0;

    /// <summary>The card that has lost its address.</summary>
    public int? Unaddressed { get; private set; }

    public TimeSpan NextDue =>
        !_padding.IsDone ? _padding.NextDue
        : _deadline < Time.Never ? _deadline
        : _nextRound;

    private bool IsProbing => _probesInARow > 0;

    public bool IsRoundDue(TimeSpan now) => _expected < 0 && !IsProbing && now >= _nextRound;

    public void Receive(TimeSpan now)
    {
        for (var count = 0; count < MostRepliesInAStep && _line.TryRead(out var reply); count++)
        {
            Take(reply, now);
        }

        if (now >= _deadline && _mayBeAnswered)
        {
            EndProbing(now);
        }
        else if (now >= _deadline)
        {
            BeginProbe();
        }
    }

    public void Transmit(TimeSpan now)
    {
        if (IsRoundDue(now))
        {
            ChangeFillerIfEchoed();
            _line.Writer.Append(_request);
            (_expected, _endsOwed, _wasBelieved, _isErrorCounted, _sentAt) = (0, 1, true, false, now);
            _nextRound = now - _nextRound < _period ? _nextRound + _period : now + _period;
            UnansweredSince = Time.Min(UnansweredSince, now);
            AwaitAnswer(now);
        }
        else if (_isProbeDue)
        {
            _line.Flush(now);
            _endsOwed += _padding.Send(_line, now);
            if (_padding.IsDone)
            {
                WriteProbe();
                AwaitAnswer(now);
            }
        }
    }

    private void ChangeFillerIfEchoed()
    {
        (_wasEchoed, _isEchoed) = (_isEchoed, false);
        if (_wasEchoed)
        {
            _filler = ~_filler;
            BuildRequest();
        }
    }

    private void AwaitAnswer(TimeSpan now)
    {
        _line.Flush(now);
        _delivery.NoteReadSent();
        _deadline = _line.EchoDue + LeastPatience + (_usualRoundTrip * 3);
    }

    /// <summary>
    /// The round ends in an ff, so that each frame is vouched for by what follows it: a CRC of 8 bits alone passes one slip in
    /// 256.
    /// </summary>
    private void BuildRequest()
    {
        var writer = new FrameWriter();
        foreach (var (card, command) in _round)
        {
            writer.Read(card, command, _filler);
        }

        writer.EndOfMessage();
        _request = writer.Written.ToArray();
    }

    private void Take(Reply reply, TimeSpan now)
    {
        if (reply.Kind == ReplyKind.Frame && IsEcho(reply.Command, reply.Data))
        {
            // The switches might really spell the filler, but not this one and then its opposite.
            (Unaddressed, _isEchoed) = (_wasEchoed ? reply.Card : Unaddressed, true);
        }

        if (reply.Kind == ReplyKind.Frame && _line.IsUsb && _probesInARow > 1)
        {
            // The card was only slow. One that is swallowing bytes sends no frames.
            _padding.Cancel();
        }

        _endsOwed -= reply.Kind == ReplyKind.EndOfMessage ? 1 : 0;
        var isNext =
            _expected >= 0
            && (
                _expected == _round.Length
                    ? reply.Kind == ReplyKind.EndOfMessage
                    : reply.Kind == ReplyKind.Frame
                        && reply.Card == _round[_expected].Card
                        && reply.Command == _round[_expected].Command
            );
        if (isNext)
        {
            _wasBelieved &= _expected == 0 || Believe(_round[_expected - 1].Card, _round[_expected - 1].Command, _heldData, now);
            _heldData = reply.Data;
            if (_expected++ == _round.Length)
            {
                EndRound(now);
            }

            return;
        }

        if (_expected >= 0 || !IsProbing)
        {
            CountError(now);
            _expected = -1;
        }

        if (!IsProbing)
        {
            BeginProbe();
        }
        else if (!_isProbeDue && reply.Kind == ReplyKind.Frame && reply.Command == Probes[_probesSent % Probes.Length])
        {
            // After a long stall this may answer an earlier probe of the same kind, with the rest still to come.
            _mayBeAnswered = _probesInARow > Probes.Length && _endsOwed > 0;
            if (!_mayBeAnswered)
            {
                EndProbing(now);
            }
        }
    }

    private void EndProbing(TimeSpan now)
    {
        // A round that was merely late has had all its ff back. One that lost its last byte was ended by the padding's.
        if (_endsOwed != 0)
        {
            CountError(now);
        }

        (_probesInARow, _deadline, _expected, _mayBeAnswered) = (0, Time.Never, -1, false);
        _delivery.NoteReadAnswered();
    }

    private bool IsEcho(Command command, ulong data) =>
        !_line.IsUsb && (uint)data == _filler && (command == Command.ReadInputs || data >> 32 == _filler);

    private bool Believe(int card, Command command, ulong data, TimeSpan now)
    {
        if (IsEcho(command, data))
        {
            return false;
        }

        var isBelieved = _cards[card].Take(command, data, _delivery.IsNoisy(now));
        if (!isBelieved)
        {
            CountError(now);
        }

        return isBelieved;
    }

    private void EndRound(TimeSpan now)
    {
        _expected = -1;
        _line.NoteAnswered(now + LongestQueue);
        Rounds++;
        _board.Polls++;
        _board.RoundTrip = now - _sentAt;
        _usualRoundTrip += (Time.Min(_board.RoundTrip, 30.Ms()) - _usualRoundTrip) / 8;
        UnansweredSince = _wasBelieved ? Time.Never : UnansweredSince;
        if (!IsProbing)
        {
            (_deadline, _delivery.IsInDoubt) = (Time.Never, !_wasBelieved);
            _delivery.NoteReadAnswered();
        }
    }

    private void CountError(TimeSpan now)
    {
        if (!_isErrorCounted)
        {
            _isErrorCounted = true;
            _board.Errors++;
            _delivery.NoteError(now);
            Array.ForEach(_cards, card => card.NoteLineError());
        }
    }

    /// <summary>
    /// A second poll must not follow an unanswered one: two in one pass of an STM32 read as every switch closed.
    /// </summary>
    private void BeginProbe()
    {
        var (zeros, ends) = (_line.IsUsb, _probesInARow++) switch
        {
            (true, 1) => (1024, 0),
            (true, 2) => (8192, 0),
            (true, 3) => (Padding.FloodOfZeros, 0),
            (false, 0) => (0, 0),
            (false, 2) => (Padding.FrameOfZeros, Padding.EndsPerCard),
            (false, 3) => (Padding.FrameOfZeros, Padding.EndsPerCard * _cards.Length),
            _ => (Padding.FrameOfZeros, 0),
        };
        _padding.Begin(zeros, ends);
        (_isProbeDue, _deadline, _delivery.IsInDoubt) = (true, Time.Never, true);
    }

    /// <summary>The probes take turns, so that a late answer to an earlier one is not mistaken for this one's.</summary>
    private void WriteProbe()
    {
        _isProbeDue = false;

        // A PSoC that has restarted took the zeros for frames of its own, and may be in the middle of one.
        var ends = _line.IsUsb ? 0 : 7;
        _endsOwed += ends;
        _line.Writer.Pad(Wire.EndOfMessage, ends);
        _line.Writer.Read(0, Probes[++_probesSent % Probes.Length]);
    }
}
