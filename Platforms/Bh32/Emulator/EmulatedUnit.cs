using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Platforms.Bh32.Emulator;

/// <summary>One BH32. Masks are in the order of the wire, and a set bit is an active pin.</summary>
internal sealed class EmulatedUnit(EmulatedBh32 network, int number)
{
    private const uint Firmware = 3;

    private static readonly TimeSpan EventDelay = 2.Ms();

    private readonly PacketWriter _writer = new(number, isFromDevice: true);
    private readonly List<(int Bit, ulong Stamp)> _stamps = [];
    private uint _outputs;
    private uint _inputs;
    private ulong _tracked;
    private ulong _clockOffset;
    private (uint Mask, Peer? To) _trigger;
    private (uint Period, Peer? To, TimeSpan Next) _poll;

    public int Number
    {
        get => _writer.Unit;
        private set => _writer.Unit = value;
    }

    public uint OutputBits { get; set; } = Wire.Swap(Bh32Plan.FactoryOutputs);

    public uint State => (_outputs & OutputBits) | (_inputs & ~OutputBits);

    public uint Baud { get; private set; } = Wire.Baud;

    /// <summary>The number that it will take when its button is pressed; null unless it is waiting for that.</summary>
    public uint? Offer { get; private set; }

    public uint RzAddress { get; private set; }

    public string RzName { get; private set; } = "";

    public bool SendsEvents => _trigger.Mask != 0 || _poll.Period != 0;

    private ulong Clock => (ulong)network.Now.TotalMicroseconds + _clockOffset;

    /// <summary>Its 20 MHz clock is divided by a whole number: 115200 comes out as 114286.</summary>
    private uint RealBaud => (uint)Math.Round(20e6 / (Math.Ceiling(20e6 / Math.Max(1, Baud)) + 1));

    public void SetInput(int bit, bool isActive) => Change(_outputs, (uint)((ulong)_inputs).With(bit, isActive));

    public void PressButton()
    {
        if (Offer is { } taken)
        {
            (Number, Offer) = ((int)taken, null);
            network.Broadcast(new PacketWriter(Wire.EveryUnit, isFromDevice: true).Words(Message.PickUnitNumber, 0, taken));
            Array.ForEach(network.Units, other => other.Offer = other.Offer is null ? null : taken + 1);
        }
    }

    public void PowerUp()
    {
        (_outputs, _tracked, _trigger, _poll, Offer) = (0, 0, default, default, null);
        _clockOffset -= Clock;
        _stamps.Clear();
    }

    public TimeSpan Advance()
    {
        if (_poll.Period != 0 && network.Now >= _poll.Next)
        {
            _poll.To?.Send(_writer.Words(Message.PollEvent, _poll.Period, State), network.Now);
            _poll.Next = network.Now + ((double)_poll.Period).Ms();
        }

        return _poll.Period == 0 ? Time.Never : _poll.Next;
    }

    /// <summary>Returns the reply, if there is one.</summary>
    public ReadOnlySpan<byte> Obey(Packet request, Peer from)
    {
        (_writer.Group, var given) = (request.Group, request.Words > 0 ? request.Word(0) : (uint?)null);
        if (request.Message is Message.Io or Message.Poll or Message.Trigger && request.Parameter != Wire.Sender)
        {
            network.Abuse("a BH32 was asked to reply to another address than the sender's, on a port that nobody knows");
            return [];
        }

        switch (request.Message)
        {
            case Message.Version:
                return _writer.Words(Message.Version, 0, Firmware);
            case Message.SetUnitNumber:
                (Number, Offer) = (0, given ?? 1);
                return _writer.Bare(Message.SetUnitNumber);
            case Message.Io:
                var word = request.Unit == Wire.EveryUnit ? Number - (256 * request.Group) : 0;
                Change(word >= 0 && word < request.Words ? request.Word(word) : _outputs, _inputs);
                return _writer.Words(Message.Io, request.Parameter, State);
            case Message.Poll:
                _poll = given is { } period ? (period, from, network.Now + ((double)period).Ms()) : _poll;
                return _writer.Words(Message.Poll, request.Parameter, _poll.Period);
            case Message.Trigger:
                _trigger = given is { } mask ? (mask, from) : _trigger;
                return _writer.Words(Message.Trigger, request.Parameter, _trigger.Mask);
            case Message.Config when request.Parameter <= (uint)Setting.Banks:
                return Configure(request);
            case Message.Timestamp:
                _clockOffset += request.Words >= 2 ? request.Stamp(0) - Clock : 0;
                return _writer.Timestamp(Clock);
            case Message.Track when request.Parameter < 32:
                return Track((int)request.Parameter, given);
            case Message.RzAddress:
                RzAddress = Pair(given is not null, given ?? RzAddress);
                return _writer.RzAddress(RzAddress);
            case Message.RzName:
                RzName = Pair(
                    !request.Data.IsEmpty,
                    request.Data.IsEmpty ? RzName : string.Concat(request.Text.Take(Wire.LongestName))
                );
                return _writer.RzName(RzName);
            case Message.ResetToDefaults:
                (_trigger, _poll) = (default, default);
                return _writer.Bare(Message.ResetToDefaults);
            case Message.Reset:
                PowerUp();
                return [];
            default:
                network.Abuse(
                    $"a BH32 was sent message {(int)request.Message} with parameter {request.Parameter}, which is not for hosts"
                );
                return [];
        }
    }

    private void Change(uint outputs, uint inputs)
    {
        var before = State;
        (_outputs, _inputs) = (outputs & OutputBits, inputs);
        var changed = before ^ State;
        for (var bit = 0; bit < 32 && (changed & _tracked) != 0; bit++)
        {
            if ((changed & _tracked).Has(bit) && _stamps.Count < Wire.MostStamps)
            {
                _stamps.Add((bit, Clock));
            }
        }

        if ((changed & _trigger.Mask) != 0)
        {
            _trigger.To?.Send(_writer.Words(Message.TriggerEvent, _trigger.Mask, State), network.Now + EventDelay);
        }
    }

    private ReadOnlySpan<byte> Track(int bit, uint? isOn)
    {
        ulong[] stamps = [.. _stamps.Where(each => each.Bit == bit).Select(each => each.Stamp)];
        _stamps.RemoveAll(each => each.Bit == bit);
        _tracked = isOn is null ? _tracked : _tracked.With(bit, isOn != 0);
        return _writer.Stamps(Message.Track, (uint)bit, stamps);
    }

    /// <summary>
    /// Pairing takes over every unit's trigger events, and parting ends them. Either way their host hears no more.
    /// </summary>
    private T Pair<T>(bool isSet, T partner)
    {
        Array.ForEach(network.Units, unit => unit._trigger = isSet ? default : unit._trigger);
        return partner;
    }

    private ReadOnlySpan<byte> Configure(Packet request)
    {
        var settings = Settings();
        var first = Math.Max((int)request.Parameter, (int)Setting.Unit);
        for (var i = 0; i < request.Words && first + i <= (int)Setting.BaudLow; i++)
        {
            var (mask, value) = (request.Word(i) >> 16, request.Word(i) & 0xFFFF);
            settings[first + i] = (settings[first + i] & ~mask) | (value & mask);
        }

        (Number, Baud) = (
            (int)settings[(int)Setting.Unit],
            (settings[(int)Setting.BaudHigh] << 16) | settings[(int)Setting.BaudLow]
        );
        var count = request.Parameter == (uint)Setting.All ? settings.Length : Math.Max(1, request.Words);
        return _writer.Words(Message.Config, request.Parameter, [.. Settings().Skip(first).Take(count)]);
    }

    /// <summary>By <see cref="Setting"/>. What the word about the banks holds on a real unit is unknown.</summary>
    private uint[] Settings() => [0, (uint)Number, Baud >> 16, Baud & 0xFFFF, RealBaud >> 16, RealBaud & 0xFFFF, 0];
}
