using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Driver;

/// <summary>Writes and checks the outputs. It touches no other pin, since up to four other hosts may share the board.</summary>
internal sealed class OutputSide(Eth32Plan plan, WantedOutputs wanted, Outbox outbox)
{
    /// <summary>The duty period of each channel, or null while it is a plain pin: a duty of 0 would still spike.</summary>
    private readonly int?[] _duties = new int?[Wire.PwmChannels];

    private ulong _pins = plan.OutputPins;
    private ulong _levels;

    public void SetUp()
    {
        if (plan.DimmedPins != 0)
        {
            outbox.Send(Commands.SetPwmBase(plan.PwmBase));
            outbox.Send(Commands.SetPwmClock(true));
        }

        // Levels come before directions, or an inverted output would blink on.
        Write(everything: true);
        for (var port = 0; port < Wire.PortsWithDirection; port++)
        {
            if (_pins.PortOf(port) != 0)
            {
                outbox.Send(Commands.MakeOutputs(port, _pins.PortOf(port)));
            }
        }
    }

    /// <summary>Directions stay as they are: a pin that is an input drives nothing.</summary>
    public void TurnOff()
    {
        _pins = plan.Ports.IsEmpty ? ulong.MaxValue : _pins;
        Write(everything: true);
        CheckLevels();
    }

    /// <summary>Returns whether anything had changed.</summary>
    public bool Write(bool everything = false)
    {
        // The bit behind a dimmed pin stays off, so that no moment between two blocks has it at full power.
        var levels = wanted.On.With(Wire.FirstPwmPin, IsFull(0)).With(Wire.FirstPwmPin + 1, IsFull(1)) ^ plan.Inverted;
        var changed = _pins & (everything ? ulong.MaxValue : levels ^ _levels);
        _levels = levels;
        for (var port = 0; port < Wire.Ports; port++)
        {
            if ((changed & levels).PortOf(port) is not 0 and var high)
            {
                outbox.Send(Commands.SetBits(port, high));
            }

            if ((changed & ~levels).PortOf(port) is not 0 and var low)
            {
                outbox.Send(Commands.ClearBits(port, low));
            }
        }

        return WritePwm(0, everything) | WritePwm(1, everything) | changed != 0;
    }

    public void Check()
    {
        CheckLevels();
        for (var port = 0; port < Wire.PortsWithDirection; port++)
        {
            if (_pins.PortOf(port) is not 0 and var bits)
            {
                outbox.Expect(Code.GetDirection, port, bits, bits);
            }
        }

        if (plan.DimmedPins != 0)
        {
            outbox.Expect(Code.GetPwmClock, 0, 1);
            outbox.Expect(Code.GetPwmBase, 0, plan.PwmBase);
        }
    }

    public void CheckLevels()
    {
        for (var port = 0; port < Wire.Ports; port++)
        {
            if (_pins.PortOf(port) is not 0 and var bits)
            {
                outbox.Expect(Code.ReadOutput, port, _levels.PortOf(port), bits);
            }
        }

        for (var channel = 0; channel < Wire.PwmChannels; channel++)
        {
            if (_pins.Has(Wire.FirstPwmPin + channel))
            {
                outbox.Expect(Code.GetPwmState, channel, (int)StateOf(channel));
            }

            if (_duties[channel] is { } duty)
            {
                outbox.Expect(Code.GetPwmDuty, channel, duty);
            }
        }
    }

    private bool IsFull(int channel) => wanted.LevelOf(Wire.FirstPwmPin + channel) >= 1;

    private PwmState StateOf(int channel) =>
        _duties[channel] is null ? PwmState.Off
        : plan.Inverted.Has(Wire.FirstPwmPin + channel) ? PwmState.Inverted
        : PwmState.Normal;

    private bool WritePwm(int channel, bool everything)
    {
        var (level, before) = (wanted.LevelOf(Wire.FirstPwmPin + channel), _duties[channel]);
        var duty = _duties[channel] = level is > 0 and < 1 ? Wire.PwmDutyFor(level, plan.PwmBase) : null;
        if (!_pins.Has(Wire.FirstPwmPin + channel) || (duty == before && !everything))
        {
            return false;
        }

        if (duty is not null)
        {
            outbox.Send(Commands.SetPwmDuty(channel, duty.Value));
        }

        if (everything || duty is null || before is null)
        {
            outbox.Send(Commands.SetPwmState(channel, StateOf(channel)));
        }

        return true;
    }
}
