using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Platforms.Bh32.Driver;

/// <summary>
/// Packets have no sequence numbers, and may be lost, repeated or late. So every one that holds a state is taken as the state,
/// and whatever in it is news is put right or read again at once. One request is out at a time, as a serial line needs.
/// </summary>
internal sealed class Bh32Session(Box box, Bh32Plan plan) : Session
{
    /// <summary>Writes in a row that replies do not show, before the bank is taken for an input.</summary>
    private const int MostVainWrites = 10;

    /// <summary>The end of the events is a courtesy, and must not hold up the all-off.</summary>
    private const int MostEventEnds = 6;

    private static readonly TimeSpan SilenceLimit = 1.Seconds();
    private static readonly TimeSpan SubscriptionSpacing = 1.Seconds();

    private readonly PacketReader _reader = new(plan.Serial is not null);
    private readonly PacketWriter _writer = new(plan.Unit);
    private readonly TimeSpan _replyTimeout = plan.Serial is { } serial ? 50.Ms() + (600_000.0 / serial.Baud).Ms() : 25.Ms();
    private Message? _awaited;
    private TimeSpan _askedAt;
    private TimeSpan _silentSince = Time.Never;
    private TimeSpan _nextRead;
    private TimeSpan _nextSubscription;
    private ulong? _written;
    private ulong? _shown;
    private int _vainWrites;
    private int _versionsAsked;
    private int _eventEndsAsked;
    private uint? _version;
    private bool? _isSubscribed;
    private bool _isPollEnded;
    private bool _isOffRepeated;

    private ulong Wanted => (box.Outputs.On ^ plan.Inverted) & plan.OutputPins;

    private bool IsInStep => _written == Wanted && _shown == Wanted;

    public override void Take(ReadOnlySpan<byte> bytes, TimeSpan now)
    {
        var dropped = _reader.Dropped;
        while (_reader.TryRead(ref bytes, now, out var packet))
        {
            Take(packet, now);
        }

        if (_reader.Dropped > dropped)
        {
            box.Health.CountError();
        }
    }

    public override TimeSpan Transmit(TimeSpan now)
    {
        if (_reader.TryFinish(now, out var last))
        {
            Take(last, now);
        }

        if (_awaited is not null && now >= _askedAt + _replyTimeout)
        {
            box.Health.CountError();
            (_awaited, _nextRead) = (null, now);
            if (now >= _silentSince + (box.IsStopping ? SilenceLimit / 2 : SilenceLimit))
            {
                box.Drop(
                    $"{box.Where} does not answer as unit {plan.Unit}; "
                        + "check its power, its cable, and its number with \"backbox bh32 info\""
                );
                return Time.Never;
            }
        }

        if (_awaited is null && box.IsStopping)
        {
            TurnOff(now);
        }
        else if (_awaited is null)
        {
            Run(now);
        }

        return Time.Min(_reader.IdleAt, _awaited is not null ? _askedAt + _replyTimeout : Time.Min(_nextRead, _nextSubscription));
    }

    private void Take(Packet packet, TimeSpan now)
    {
        if (!packet.IsFromDevice || packet.Unit != plan.Unit || packet.Words == 0)
        {
            return;
        }

        if (packet.Message == _awaited)
        {
            (_awaited, _silentSince) = (null, Time.Never);
            box.Health.CountPoll(now - _askedAt);
            _vainWrites =
                packet.HoldsState && (Wire.Swap(packet.Word(0)) & plan.OutputPins) != _written ? _vainWrites + 1
                : packet.HoldsState ? 0
                : _vainWrites;
        }

        switch (packet.Message)
        {
            case Message.Version:
                _version = packet.Word(0);
                break;
            case Message.Trigger:
                (_isSubscribed, _nextSubscription) = (packet.Word(0) != 0, now + SubscriptionSpacing);
                break;
            case Message.Poll:
                _isPollEnded = packet.Word(0) == 0;
                break;
            case var _ when packet.HoldsState:
                ulong pins = Wire.Swap(packet.Word(0));
                _shown = pins & plan.OutputPins;
                _nextRead = box.Inputs.SetContacts(plan.InputPins, pins ^ plan.Inverted, now) ? now : _nextRead;
                break;
        }
    }

    private void Run(TimeSpan now)
    {
        if (_vainWrites == MostVainWrites && _shown != _written)
        {
            var pins = string.Join(", ", (_shown ^ _written)!.Value.Bits().Select(Wire.NameOf));
            box.Health.SayOnce(
                Severity.Warning,
                $"writes to {pins} have no effect; "
                    + "check on its web page that the bank is an output, and that no other host works it"
            );
        }

        var isHopeless = _vainWrites >= MostVainWrites;
        if (_written != Wanted || (!IsInStep && (!isHopeless || now >= _nextRead)))
        {
            _vainWrites = _written == Wanted ? _vainWrites : 0;
            Write(now);
        }
        else if (now >= _nextSubscription)
        {
            // It is forgotten at a restart, and taken over by any other host that subscribes.
            _nextSubscription = now + (_isSubscribed == true ? SubscriptionSpacing : plan.Poll);
            Ask(Message.Trigger, _writer.Trigger(uint.MaxValue), now);
        }
        else if (_version is null && _versionsAsked++ < 2)
        {
            Ask(Message.Version, _writer.Version(), now);
        }
        else if (now >= _nextRead)
        {
            _nextRead = now + plan.Poll;
            Ask(Message.Io, _writer.Io(), now);
        }
        else if (!box.Board.IsReady && _isSubscribed == true)
        {
            box.Health.Ready($"BH32 unit {plan.Unit} at {box.Where}{(_version is null ? "" : $", firmware {_version}")}", now);
        }
    }

    private void TurnOff(TimeSpan now)
    {
        if (_written != Wanted || (!IsInStep && _vainWrites < MostVainWrites))
        {
            _vainWrites = _written == Wanted ? _vainWrites : 0;
            Write(now);
        }
        else if (_isSubscribed != false && _eventEndsAsked++ < MostEventEnds)
        {
            Ask(Message.Trigger, _writer.Trigger(0), now);
        }
        else if (!_isPollEnded && _eventEndsAsked++ < MostEventEnds)
        {
            Ask(Message.Poll, _writer.Poll(0), now);
        }
        else if (!_isOffRepeated)
        {
            // An earlier write may have been overtaken by the first all-off.
            (_isOffRepeated, _shown) = (true, null);
            Write(now);
        }
        else
        {
            box.Finish(IsInStep ? null : "its outputs did not go off; check that no other host works it");
        }
    }

    private void Write(TimeSpan now)
    {
        (_written, _nextRead) = (Wanted, now + plan.Poll);
        Ask(Message.Io, _writer.Io(Wire.Swap(Wanted)), now);
    }

    private void Ask(Message message, ReadOnlySpan<byte> request, TimeSpan now)
    {
        (_awaited, _askedAt, _silentSince) = (message, now, Time.Min(_silentSince, now));
        box.Send(request);
    }
}
