using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Emulator;

internal sealed class EmulatedCounter(int number)
{
    /// <summary>The hardware compares after it counts, so a value that was written is never a match.</summary>
    private bool _wasWritten;

    public CounterEdge Edge { get; set; }

    public int Value { get; private set; }

    public int Threshold { get; set; }

    public int Rollover { get; set; } = Wire.TopOfCounter(number);

    public void Write(int value) => (Value, _wasWritten) = (value & Wire.TopOfCounter(number), true);

    public void Count(EmulatedEth32 board)
    {
        var (passes, rolls) = (!_wasWritten && number == 0 && Value == Threshold, !_wasWritten && Value == Rollover);
        (Value, _wasWritten) = (rolls ? 0 : (Value + 1) & Wire.TopOfCounter(number), false);
        if (passes)
        {
            board.Notify(EventKind.CounterThreshold, 1 << number, new CounterEvent(number, true, 1).ToBlock());
        }

        if (rolls)
        {
            board.Notify(EventKind.CounterRollover, 1 << number, new CounterEvent(number, false, 1).ToBlock());
        }
    }
}

/// <summary>The ports, and the counters and PWM channels that share their pins. Masks have a bit for each pin.</summary>
internal sealed class DigitalPins(EmulatedEth32 board)
{
    private const ulong Leds = (1UL << 48) | (1UL << 56);

    private readonly long[] _risingEdges = new long[64];
    private ulong _heldLow;
    private ulong _heldHigh;
    private ulong _levels;
    private ulong _sampled;

    /// <summary>The output registers, which on an input are the pull-ups.</summary>
    public ulong Values { get; set; }

    public ulong Directions { get; set; } = Leds;

    public EmulatedCounter[] Counters { get; private set; } = [new(0), new(1)];

    public bool IsPwmRunning { get; set; }

    public int PwmBase { get; set; } = 0xFFFF;

    public PwmState[] PwmStates { get; } = new PwmState[Wire.PwmChannels];

    public int[] PwmDuties { get; } = new int[Wire.PwmChannels];

    /// <summary>A floating input reads low here, so that a missing pull-up shows.</summary>
    public ulong Levels => (Directions & Values) | (~Directions & ~_heldLow & (_heldHigh | Values));

    public long RisingEdgesOf(int pin) => _risingEdges[pin];

    /// <summary>What the outside does to a pin: true holds it high, false low, and null lets go.</summary>
    public void Hold(int pin, bool? level)
    {
        (_heldLow, _heldHigh) = (_heldLow.With(pin, level == false), _heldHigh.With(pin, level == true));
        Sample();
    }

    /// <summary>The share of the time for which the board drives a pin high, or null if it does not drive it.</summary>
    public double? DriveOf(int pin)
    {
        var channel = pin - Wire.FirstPwmPin;
        if (!Directions.Has(pin) || channel is not (0 or 1) || PwmStates[channel] == PwmState.Off)
        {
            return !Directions.Has(pin) ? null
                : Values.Has(pin) ? 1
                : 0;
        }

        var share = IsPwmRunning ? Math.Min(1, (PwmDuties[channel] + 1.0) / (PwmBase + 1)) : 0;
        return PwmStates[channel] == PwmState.Inverted ? 1 - share : share;
    }

    public void Pulse(int pin, bool isRising, int count)
    {
        for (var edge = 0; edge < 2 * count && Directions.Has(pin); edge++)
        {
            Values = Values.With(pin, isRising == (edge % 2 == 0));
            FollowEdges();
        }
    }

    public void Sample()
    {
        FollowEdges();
        if ((Directions & ((Values & _heldLow) | (~Values & _heldHigh))) is not 0 and var fought)
        {
            board.Abuse($"ETH32 {Eth32Ports.Pin(fought.Bits().First()).Terminal} is driven against what is wired to it");
        }

        for (var port = 0; port < Wire.PortsWithEvents && !board.IsBusy; port++)
        {
            if ((_levels ^ _sampled).PortOf(port) is not 0 and var changed)
            {
                _sampled ^= (ulong)changed << (8 * port);
                board.Notify((EventKind)port, changed, new DigitalEvent(port, _levels.PortOf(port), changed).ToBlock());
            }
        }
    }

    public void Reset()
    {
        (Values, Directions, Counters, IsPwmRunning, PwmBase) = (0, Leds, [new(0), new(1)], false, 0xFFFF);
        Array.Clear(PwmStates);
        Array.Clear(PwmDuties);
    }

    private void FollowEdges()
    {
        (var changed, _levels) = (Levels ^ _levels, Levels);
        for (var pin = 0; pin < _risingEdges.Length && changed != 0; pin++)
        {
            _risingEdges[pin] += (changed & _levels).Has(pin) ? 1 : 0;
            if (
                changed.Has(pin)
                && pin - Wire.FirstCounterPin is >= 0 and < Wire.Counters and var counter
                && Counters[counter].Edge == (_levels.Has(pin) ? CounterEdge.Rising : CounterEdge.Falling)
            )
            {
                Counters[counter].Count(board);
            }
        }
    }
}
