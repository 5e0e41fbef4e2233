using System.Numerics;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Running;

/// <summary>
/// An STM32 that has restarted answers as before, with its rules gone. So one spare, open input is put in edge mode, where
/// it reads 0: a restart returns it to state mode and a steady 1.
/// </summary>
internal sealed class RestartCanary(int card, uint spareInputs)
{
    /// <summary>A switch wired to the spare input gives a single 1 for each closing, and cannot close in every read.</summary>
    private const int OnesInARestart = 5;

    private State _state = spareInputs == 0 ? State.Absent : State.Choosing;
    private int _reads;
    private int _ones;

    private enum State
    {
        Choosing,
        Unset,
        Setting,
        Watching,
        Absent,
    }

    /// <summary>The input that it uses, as a mask.</summary>
    public uint Bit { get; private set; }

    public bool IsSettled => _state >= State.Watching;

    public bool IsAbsent => _state == State.Absent;

    public bool IsSuspicious => _state == State.Watching && _ones > 0;

    public bool HasSeenRestart => _state == State.Watching && _ones >= OnesInARestart;

    /// <summary>Returns true if it turns out that a switch on the spare input was hit.</summary>
    public bool Take(uint inputs)
    {
        var wasSuspicious = IsSuspicious;
        _ones = (inputs & Bit) != 0 ? _ones + 1 : 0;
        if (_state == State.Choosing && ++_reads > 1)
        {
            // Builders fill the inputs from the bottom, so the highest is the least likely to be wired later.
            var open = inputs & spareInputs;
            (Bit, _state) = open == 0 ? (0, State.Absent) : (1u << BitOperations.Log2(open), State.Unset);
        }
        else if (_state == State.Setting)
        {
            _state =
                _ones == 0 ? State.Watching
                : _ones < OnesInARestart ? State.Setting
                : State.Unset;
        }

        return wasSuspicious && _ones == 0;
    }

    public void Write(FrameWriter writer)
    {
        if (_state == State.Unset)
        {
            writer.ConfigureInput(card, BitOperations.Log2(Bit), InputMode.FallingEdge);
            (_state, _ones) = (State.Setting, 0);
        }
    }
}
