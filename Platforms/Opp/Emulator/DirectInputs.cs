using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Inputs 0 to 31, and the register that command 08 reads and clears.</summary>
internal sealed class DirectInputs
{
    private const int EqualSamples = 17;

    private readonly Debouncer _debouncer = new(Wire.DirectInputs, 1, EqualSamples - 1);
    private readonly uint _live;
    private readonly uint _present;
    private readonly uint _closedAtStart;
    private uint _states;
    private uint _fallingEdges;
    private uint _risingEdges;
    private uint _latched;
    private uint _pulledLow;
    private bool _isStopped;

    public DirectInputs(Pinout pinout, Settings settings, uint closed)
    {
        (_live, _present, _closedAtStart) = (pinout.Inputs, pinout.Inputs | pinout.FrozenInputs, closed & pinout.FrozenInputs);
        _debouncer.Closed = closed & _present;
        _states = _present;
        foreach (var input in new Bits(_live))
        {
            if (pinout.Wings[input / 8] is Wing.Input or Wing.Pixels)
            {
                SetMode(input, settings.Inputs[input]);
            }
        }

        // Only these have anything to report when their first count ends (H17).
        _debouncer.Restart((closed & _live) | _risingEdges);
    }

    public long Due => _debouncer.Due;

    /// <summary>The pins that read 0 in the latest pass, before any debouncing.</summary>
    public uint Low { get; private set; }

    public long LastReadPass { get; private set; } = -1;

    /// <summary>Returns the inputs that were accepted as closed in this pass.</summary>
    public uint Run(long pass, uint closed)
    {
        closed = (closed | _pulledLow) & _live;
        Low = closed | _closedAtStart | ~_present;
        var accepted = (uint)_debouncer.Sample(pass, closed);
        _latched |= accepted & ((closed & _fallingEdges) | (~closed & _risingEdges));
        return accepted & closed;
    }

    public uint Read(long pass)
    {
        var register = Register(pass);
        (_latched, LastReadPass) = (0, pass);
        return register;
    }

    /// <summary>What the register shows stays in it, so the next read may hold a stale 1.</summary>
    public void Configure(int input, byte mode, long pass)
    {
        if (Bits.Has(_live, input))
        {
            _latched |= Register(pass) & (1u << input);
            SetMode(input, mode);
            RestartDebounce(input);
        }
    }

    public void RestartDebounce(int input) => _debouncer.Restart((1u << input) & _live);

    /// <summary>A low output latch turns the pin's pull-up into a pull-down (H16).</summary>
    public void PullLow(int pin) => _pulledLow |= 1u << pin;

    /// <summary>Nothing refills the register from now on (H13).</summary>
    public void Stop(long pass) => (_latched, _isStopped) = (Register(pass), true);

    /// <summary>Each pass puts back the states that a read has cleared.</summary>
    private uint Register(long pass) =>
        _isStopped || pass == LastReadPass ? _latched : (_latched & ~_states) | (~(uint)_debouncer.Closed & _states);

    private void SetMode(int input, byte mode)
    {
        _states = With(_states, InputMode.State);
        _fallingEdges = With(_fallingEdges, InputMode.FallingEdge);
        _risingEdges = With(_risingEdges, InputMode.RisingEdge);

        uint With(uint mask, InputMode kind) => (InputMode)mode == kind ? mask | (1u << input) : mask & ~(1u << input);
    }
}
