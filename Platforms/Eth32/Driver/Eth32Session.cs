using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Driver;

/// <summary>
/// Outputs are written at once. All else goes in rounds of queries, one round at a time, which confirm the writes, read the
/// inputs, and show that the board is alive.
/// </summary>
internal sealed class Eth32Session : Session
{
    private const int MostTimeouts = 4;

    private static readonly TimeSpan RoundTimeout = 400.Ms();
    private static readonly TimeSpan AuditSpacing = 250.Ms();
    private static readonly TimeSpan RereadSpacing = 2.Seconds();

    /// <summary>For the converter to come round to each channel, and for pull-ups to lift long wires.</summary>
    private static readonly TimeSpan WarmUpTime = 10.Ms();

    private readonly Box _box;
    private readonly Eth32Plan _plan;
    private readonly BlockReader _reader = new();
    private readonly Outbox _outbox;
    private readonly OutputSide _outputs;
    private readonly InputSide _inputs;
    private Round _round;
    private TimeSpan _roundBegan;
    private int _timeouts;
    private TimeSpan _nextSample;
    private TimeSpan _nextAudit;
    private TimeSpan _nextReread;
    private bool _isIdentified;
    private bool _isSetUp;
    private bool _isContradicted;
    private bool _hasUnconfirmedWrites;
    private bool _readsEveryInput;
    private (int Firmware, int Batch, int Unit) _identity;

    public Eth32Session(Box box, Eth32Plan plan)
    {
        (_box, _plan, _outbox) = (box, plan, new Outbox(box));
        (_outputs, _inputs) = (new OutputSide(plan, box.Outputs, _outbox), new InputSide(plan, box.Inputs, _outbox));
    }

    private enum Round
    {
        None,
        Identify,
        SetUp,
        Routine,
        TurnOff,
    }

    public override void Take(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        while (_box.IsLinked && _reader.TryRead(ref bytes, out var block))
        {
            if (block.IsNotification ? !TakeNotification(block, now) : !TakeReply(block, now))
            {
                _box.Health.CountError();
                _box.Drop(
                    _isIdentified
                        ? $"{_box.Where} sent bytes that make no sense ({block})"
                        : $"what answers at {_box.Where} is not an ETH32; check the address"
                );
            }
        }
    }

    public override TimeSpan Transmit(TimeSpan now)
    {
        if (_round != Round.None && now >= _roundBegan + RoundTimeout)
        {
            _box.Health.CountError();
            if (++_timeouts == MostTimeouts)
            {
                _box.Drop($"{_box.Where} does not answer; check its power and its network cable");
                return Time.Never;
            }

            // A full queue drops replies, and so perhaps the one that tells of dropped events.
            (_isSetUp, _round, _nextAudit, _nextReread) = (_isSetUp && _round != Round.SetUp, Round.None, now, now);
        }

        _hasUnconfirmedWrites |= _isSetUp && _outputs.Write();
        if (_round == Round.None || (_box.IsStopping && _round is Round.SetUp or Round.Routine))
        {
            BeginRound(now);
        }

        _outbox.Flush();
        return _round != Round.None ? _roundBegan + RoundTimeout
            : _isSetUp && _inputs.NeedsSampling ? Time.Min(_nextSample, _nextAudit)
            : _nextAudit;
    }

    private bool TakeNotification(Block block, TimeSpan now) =>
        _isIdentified ? _inputs.TakeNotification(block, now) : block.Code == Code.Heartbeat;

    private bool TakeReply(Block reply, TimeSpan now)
    {
        if (_outbox.Match(reply) is not { } question || (reply.Code == Code.GetProduct && reply.Answer != Wire.Product))
        {
            return false;
        }

        _isIdentified = true;
        _identity = reply.Code switch
        {
            Code.GetFirmware => _identity with { Firmware = reply.Answer },
            Code.GetBatch => _identity with { Batch = reply.Answer },
            Code.GetUnit => _identity with { Unit = reply.Answer },
            _ => _identity,
        };
        if (reply is { Code: Code.GetFlags, Answer: not 0 })
        {
            NoteLostEvents(now);
        }

        if (question.Round == _outbox.Round && _round != Round.None)
        {
            _isContradicted |= question.IsContradictedBy(reply);
            if (!_isContradicted)
            {
                _inputs.TakeReply(reply, now);
            }

            if (_outbox.Unanswered == 0)
            {
                EndRound(now);
            }
        }

        return true;
    }

    private void NoteLostEvents(TimeSpan now)
    {
        _box.Health.CountError();
        _box.Health.SayOnce(
            Severity.Warning,
            "it had to drop events, so its inputs were read again; look for a chattering input or a slow network"
        );
        _inputs.NoteLostEvents();
        (_nextAudit, _nextReread) = (now, now);
    }

    private void BeginRound(TimeSpan now)
    {
        var (isAuditDue, isSampleDue) = (now >= _nextAudit, _inputs.NeedsSampling && now >= _nextSample);
        _round =
            !_isIdentified ? Round.Identify
            : _box.IsStopping ? Round.TurnOff
            : !_isSetUp ? (isAuditDue ? Round.SetUp : Round.None)
            : isAuditDue || isSampleDue || _hasUnconfirmedWrites ? Round.Routine
            : Round.None;
        if (_round == Round.None)
        {
            return;
        }

        (_roundBegan, _isContradicted, _readsEveryInput) = (now, false, false);
        _outbox.BeginRound();
        switch (_round)
        {
            case Round.Identify:
                _outbox.Ask(Code.GetProduct);
                break;
            case Round.TurnOff:
                _outputs.TurnOff();
                _outbox.Ask(Code.Ping);
                break;
            case Round.SetUp:
                SetUp(now);
                break;
            default:
                AskWhatIsDue(now, isAuditDue, isSampleDue);
                break;
        }
    }

    private void SetUp(TimeSpan now)
    {
        _outbox.Ask(Code.GetFirmware);
        _outbox.Ask(Code.GetBatch);
        _outbox.Ask(Code.GetUnit);
        _outputs.SetUp();
        _inputs.SetUp();
        _outputs.Check();
        (_isSetUp, _nextReread, _nextAudit) = (true, now, now + AuditSpacing);
    }

    private void AskWhatIsDue(TimeSpan now, bool isAuditDue, bool isSampleDue)
    {
        if (isAuditDue)
        {
            _outbox.Ask(Code.Ping);
            _outbox.Ask(Queries.Flags(clear: true));
            _outputs.Check();
            _inputs.CheckWatched();
            _nextAudit = now + AuditSpacing;
        }
        else if (_hasUnconfirmedWrites)
        {
            _outputs.CheckLevels();
        }

        _hasUnconfirmedWrites = false;
        if (isAuditDue || isSampleDue)
        {
            _inputs.CheckSampled();
            if (isAuditDue && now >= _nextReread)
            {
                _inputs.Reread();
                (_nextReread, _readsEveryInput) = (now + RereadSpacing, true);
            }

            _inputs.Sample();
            _nextSample = now + _plan.Poll;
        }
    }

    private void EndRound(TimeSpan now)
    {
        (var ended, _round, _timeouts) = (_round, Round.None, 0);
        _box.Health.CountPoll(now - _roundBegan);
        _isSetUp &= !_isContradicted;
        switch (ended, _isContradicted)
        {
            case (Round.TurnOff, _):
                _box.Finish(_isContradicted ? "its outputs did not stay off; another host is working them" : null);
                break;
            case (Round.SetUp, false):
                _nextAudit = _nextSample = now + WarmUpTime;
                break;
            case (Round.Routine, false) when _readsEveryInput && !_box.Board.IsReady:
                var (firmware, batch, unit) = _identity;
                _box.Health.Ready($"ETH32 {batch}-{unit} at {_box.Where}, firmware {Wire.FirmwareText(firmware)}", now);
                break;
            case (Round.SetUp, true):
                _box.Health.Away("it does not keep its settings; check that no other host works the same pins", now);
                break;
            case (Round.Routine, true):
                _box.Health.Restarted("another host has reset it or changed its pins, and they are being set up again");
                break;
        }
    }
}
