using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Auxiliary.Driver;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Driver;

/// <summary>Sets up the switches, analog channels and counters, asks after them, and passes on what the board says.</summary>
internal sealed class InputSide(Eth32Plan plan, SeenInputs inputs, Outbox outbox)
{
    private readonly CounterTrack[] _counters = [new(Wire.TopOfCounter(0)), new(Wire.TopOfCounter(1))];
    private readonly ulong _channels = plan.Analogs | plan.AnalogSwitches;

    /// <summary>Some input sends no events.</summary>
    public bool NeedsSampling => (plan.Analogs | plan.Counters | (plan.SwitchPins >> (8 * Wire.PortsWithEvents))) != 0;

    public void SetUp()
    {
        for (var port = 0; port < Wire.PortsWithDirection; port++)
        {
            // On a pin that is still an output, the pull-up's bit would drive five volts into a closed switch.
            if (plan.InputPins.PortOf(port) is not 0 and var bits)
            {
                outbox.Send(Commands.MakeInputs(port, bits));
                outbox.Send(Commands.ClearBits(port, bits & ~plan.PullUps.PortOf(port)));
                outbox.Send(Commands.SetBits(port, plan.PullUps.PortOf(port)));
            }
        }

        if (_channels != 0)
        {
            outbox.Send(Commands.SetReference(plan.Reference));
            outbox.Send(Commands.SetAdc(true));
        }

        foreach (var channel in _channels.Bits())
        {
            outbox.Send(Commands.SetAssignment(channel, plan.PinOf(channel) % 8));
        }

        foreach (var channel in plan.AnalogSwitches.Bits())
        {
            var (low, high) = plan.MarksOf(channel);
            outbox.Send(Commands.SetAnalogEvent(0, channel, low, high, inputs.IsClosed(Eth32Ports.FirstAnalogSwitch + channel)));
        }

        foreach (var counter in plan.Counters.Bits())
        {
            // What it held cannot be told from the work of another host, or of the time before a restart.
            outbox.Send(Commands.SetCounterRollover(counter, Wire.TopOfCounter(counter)));
            outbox.Send(Commands.WriteCounter(counter, 0));
            outbox.Send(Commands.SetCounterState(counter, plan.EdgeOf(counter)));
            _counters[counter].Restart();
        }
    }

    /// <summary>Subscribes, since any host's reset cancels that, and then reads all that events could have missed.</summary>
    public void Reread()
    {
        for (var port = 0; port < Wire.PortsWithEvents; port++)
        {
            Subscribe((EventKind)port, plan.SwitchPins.PortOf(port));
        }

        Subscribe(EventKind.AnalogBank0, (int)plan.AnalogSwitches);
        Subscribe(EventKind.CounterRollover, (int)plan.Counters);
        ReadPorts(0, Wire.PortsWithEvents);
        AskEach(Code.ReadAnalog, plan.AnalogSwitches & ~plan.Analogs);
    }

    public void Sample()
    {
        ReadPorts(Wire.PortsWithEvents, Wire.PortsWithDirection);
        AskEach(Code.ReadAnalog, plan.Analogs);
        AskEach(Code.ReadCounter, plan.Counters);
    }

    /// <summary>
    /// Comes before each <see cref="Sample"/>, so that a board that has been reset is found out before it is believed.
    /// </summary>
    public void CheckSampled()
    {
        CheckPins(Wire.PortsWithEvents, Wire.PortsWithDirection);
        if (_channels != 0)
        {
            outbox.Expect(Code.GetAdcState, Wire.AnalogPort, 1);
        }

        for (var counter = 0; counter < Wire.Counters; counter++)
        {
            if (plan.Counters.Has(counter))
            {
                outbox.Expect(Code.GetCounterState, counter, (int)plan.EdgeOf(counter));
            }
        }
    }

    /// <summary>Likewise before a <see cref="Reread"/>: without its pull-up, a pin reads as it pleases.</summary>
    public void CheckWatched() => CheckPins(0, Wire.PortsWithEvents);

    public void NoteLostEvents() => Array.ForEach(_counters, counter => counter.ForgetMissingEvents());

    public void TakeReply(Block reply, TimeSpan now)
    {
        switch (reply.Code)
        {
            case Code.ReadInput:
                TakePort(reply.B2, reply.Answer, now);
                break;
            case Code.ReadAnalog:
                TakeAnalog(reply.B2, reply.Answer, now);
                break;
            case Code.ReadCounter:
                inputs.Count(reply.B2, _counters[reply.B2].Read(reply.Answer));
                break;
        }
    }

    /// <summary>Returns false for one that the board cannot have sent.</summary>
    public bool TakeNotification(Block block, TimeSpan now)
    {
        switch (block.Code)
        {
            case Code.DigitalEvent when DigitalEvent.From(block) is { IsSound: true } digital:
                TakePort(digital.Port, digital.Value, now);
                return true;
            case Code.AnalogEvent when AnalogEvent.From(block) is var analog:
                TakeAnalog(analog.Channel, analog.New, now);
                return true;
            case Code.CounterEvent when CounterEvent.From(block) is { IsSound: true } counter:
                _counters[counter.Counter].NoteRollovers(counter.IsThreshold ? 0 : counter.Times);
                return true;
            default:
                return block.Code == Code.Heartbeat;
        }
    }

    private void TakePort(int port, int value, TimeSpan now) =>
        inputs.SetContacts(plan.SwitchPins & (0xFFUL << (8 * port)), ~((ulong)value << (8 * port)) ^ plan.Inverted, now);

    private void TakeAnalog(int channel, int reading, TimeSpan now)
    {
        inputs.SetAnalog(channel, reading);
        if (plan.AnalogSwitches.Has(channel))
        {
            var ((low, high), port) = (plan.MarksOf(channel), Eth32Ports.FirstAnalogSwitch + channel);
            var isClosed = reading >> 2 >= high || (reading >> 2 > low && inputs.IsClosed(port));
            inputs.SetContacts(1UL << port, 0UL.With(port, isClosed), now);
        }
    }

    private void Subscribe(EventKind kind, int bits)
    {
        if (bits != 0)
        {
            outbox.Send(Commands.EnableEvents(kind, bits));
        }
    }

    private void CheckPins(int firstPort, int endPort)
    {
        for (var port = firstPort; port < endPort; port++)
        {
            if (plan.InputPins.PortOf(port) is not 0 and var bits)
            {
                outbox.Expect(Code.GetDirection, port, 0, bits);
                outbox.Expect(Code.ReadOutput, port, plan.PullUps.PortOf(port), bits);
            }
        }
    }

    private void ReadPorts(int first, int end)
    {
        for (var port = first; port < end; port++)
        {
            if (plan.SwitchPins.PortOf(port) != 0)
            {
                outbox.Ask(Code.ReadInput, port);
            }
        }
    }

    private void AskEach(Code code, ulong subjects)
    {
        for (var subject = 0; subject < Wire.Channels; subject++)
        {
            if (subjects.Has(subject))
            {
                outbox.Ask(code, subject);
            }
        }
    }
}
