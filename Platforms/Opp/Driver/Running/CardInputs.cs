using System.Buffers.Binary;
using System.Numerics;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>Turns one card's replies into switch changes, in the silkscreen's numbering.</summary>
internal sealed class CardInputs
{
    /// <summary>So many switches do not close in the same millisecond; a card that says they did is confused.</summary>
    private const int TooManyAtOnce = 4;

    /// <summary>Just after a line error it takes fewer, and an input with nothing wired to it counts double.</summary>
    private const int TooManyAfterAnError = 3;

    private readonly string _addressPrefix;
    private readonly CardInfo _info;
    private readonly IDriverEvents _events;
    private readonly bool _isMatrixClosedLow;
    private readonly uint _inputs;
    private readonly int[] _switches = [.. Enumerable.Repeat(-1, Wire.DirectInputs + Wire.MatrixInputs)];
    private readonly Bank _direct = new(0);
    private readonly Bank _matrix = new(Wire.DirectInputs);
    private readonly uint _spare;
    private readonly uint _workingRules;
    private readonly int _card;
    private int _readsInDoubt;
    private uint _modesToRestate;
    private uint _modesJustRestated;

    public CardInputs(ChainPlan plan, int card, CardInfo info, IEnumerable<Placed<SwitchWiring>> switches, IDriverEvents events)
    {
        (_card, _addressPrefix, _info, _events) = (card, $"{plan.Settings.Name}-{card}-", info, events);
        _isMatrixClosedLow = info.IsMatrixClosedLow || plan.Settings.IsMatrixReadClosedLow;
        (_inputs, HasMatrix) = (info.Inputs, info.Wings.HasMatrix);
        _spare = _inputs & ~plan.Wiring.NeedsOf(card).Inputs;
        Canary = new RestartCanary(card, info.Family == Family.Stm32 ? _spare : 0);
        foreach (var each in switches)
        {
            _switches[each.Number] = each.Device.Index;
            var worksRule = each.Number < Wire.DirectInputs && plan.Wiring.Rules.Any(rule => rule.Switch == each.Device);
            _workingRules |= worksRule ? 1u << each.Number : 0;
        }
    }

    public bool HasMatrix { get; }

    public RestartCanary Canary { get; }

    public bool HasGarbledModes { get; private set; }

    /// <summary>Every switch has been told to the engine, and a restart would be seen.</summary>
    public bool IsReady => _direct.IsKnown && (_matrix.IsKnown || !HasMatrix) && Canary.IsSettled;

    public bool IsClosed(int number) =>
        ((number < Wire.DirectInputs ? _direct.Closed >> number : _matrix.Closed >> (number - Wire.DirectInputs)) & 1) != 0;

    /// <summary>Two reads, since the first after a change of mode can be stale.</summary>
    public void NoteLineError() => (_readsInDoubt, _modesToRestate) = (2, _modesToRestate | _modesJustRestated);

    /// <summary>Called just before a round of polls.</summary>
    public void RestateModes(FrameWriter writer)
    {
        for (_modesJustRestated |= _modesToRestate; _modesToRestate != 0; _modesToRestate &= _modesToRestate - 1)
        {
            writer.ConfigureInput(_card, BitOperations.TrailingZeroCount(_modesToRestate), InputMode.State);
        }
    }

    /// <summary>Returns false for a reply that cannot be true.</summary>
    /// <param name="isNoisy">With two slips in one frame a CRC can pass, so on a noisy line a change must be read twice.</param>
    public bool Take(Command command, ulong data, bool isNoisy)
    {
        if (command == Command.ReadMatrix)
        {
            var columns = _info.HasOldActiveLowMatrix ? BinaryPrimitives.ReverseEndianness(data) : data;
            Update(_matrix, _isMatrixClosedLow ? ~columns : columns, ulong.MaxValue, isNoisy || Canary.IsSuspicious);
            return true;
        }

        // An erased card, and a second read in one pass, give all zeros with a good CRC.
        var open = _direct.IsKnown ? _inputs & ~(uint)_direct.Closed : _spare;
        if (data == 0 && BitOperations.PopCount(open & ~Canary.Bit) >= TooManyAtOnce)
        {
            return false;
        }

        // A poll with one bit flipped is the command that sets input modes, and in an edge mode an open switch reads as closed.
        var closings = _direct.IsKnown && _readsInDoubt > 0 ? open & ~(uint)data & ~Canary.Bit : 0;
        _readsInDoubt = Math.Max(0, _readsInDoubt - 1);
        HasGarbledModes |= BitOperations.PopCount(closings) + BitOperations.PopCount(closings & _spare) >= TooManyAfterAnError;
        if (HasGarbledModes)
        {
            return false;
        }

        // A lone closing counts once its mode has been set again, except on a rule's switch, which that would fire (H11).
        _modesToRestate |= closings & ~_workingRules & ~_modesJustRestated;
        var unproven = _modesToRestate | _modesJustRestated;
        _modesJustRestated = 0;
        if (Canary.Take((uint)data))
        {
            var address = _addressPrefix + BitOperations.Log2(Canary.Bit);
            _events.SpareInputChanged(address, true);
            _events.SpareInputChanged(address, false);
        }

        // A card that has restarted is back in its saved input modes, in which 0 need not mean closed.
        if (!Canary.IsSuspicious)
        {
            Update(_direct, ~data & _inputs & ~Canary.Bit & ~unproven, _inputs, isNoisy);
        }

        return true;
    }

    private void Update(Bank bank, ulong closed, ulong present, bool needsSecondRead)
    {
        var unsteady = needsSecondRead ? closed ^ bank.LastRead : 0;
        bank.LastRead = closed;
        if (bank.ReadsToSkip > 0)
        {
            bank.ReadsToSkip--;
            return;
        }

        var (changed, isFirst) = (bank.IsKnown ? (closed ^ bank.Closed) & ~unsteady : present, !bank.IsKnown);
        (bank.Closed, bank.IsKnown) = (isFirst ? closed : bank.Closed ^ changed, true);
        for (; changed != 0; changed &= changed - 1)
        {
            var bit = BitOperations.TrailingZeroCount(changed);
            var (number, isClosed) = (bank.FirstNumber + bit, ((closed >> bit) & 1) != 0);
            if (_switches[number] >= 0)
            {
                _events.SwitchRead(_switches[number], isClosed);
            }
            else if (!isFirst)
            {
                _events.SpareInputChanged(_addressPrefix + number, isClosed);
            }
        }
    }

    private sealed class Bank(int firstNumber)
    {
        public int FirstNumber => firstNumber;

        /// <summary>The read after a change of mode can be stale, and a matrix keeps old closures for two.</summary>
        public int ReadsToSkip { get; set; } = 3;

        public bool IsKnown { get; set; }

        public ulong Closed { get; set; }

        public ulong LastRead { get; set; }
    }
}
