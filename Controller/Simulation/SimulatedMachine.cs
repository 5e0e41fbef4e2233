using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Controller.Simulation;

/// <summary>The real engine and drivers on emulated boards. Time moves only when it is told to, as fast or as slowly as wanted.</summary>
public sealed class SimulatedMachine : IDisposable
{
    private TimeSpan _machineDue;
    private TimeSpan _devicesDue;

    public SimulatedMachine(MachineConfig config)
    {
        Hardware = new EmulatedHardware(config);
        Connector = new VirtualConnector(Hardware.Ports);
        Machine = new Machine(config, Connector);
    }

    public Machine Machine { get; }

    public EmulatedHardware Hardware { get; }

    public VirtualConnector Connector { get; }

    public TimeSpan Now { get; private set; }

    /// <summary>When anything next happens by itself.</summary>
    public TimeSpan NextDue => Connector.HasInput ? Now : Time.Min(_machineDue, _devicesDue);

    public void RunFor(TimeSpan time) => RunUntil(Now + time);

    /// <summary>Stops early, and returns true, once <paramref name="isDone"/> holds.</summary>
    public bool RunUntil(TimeSpan end, Func<bool>? isDone = null)
    {
        // The caller may have asked for something since the last step.
        _machineDue = Now;
        while (true)
        {
            Step();
            if (isDone?.Invoke() == true)
            {
                return true;
            }

            if (Now >= end)
            {
                return false;
            }

            Now = Time.Min(end, Time.Max(NextDue, Now + 1.Us()));
        }
    }

    public void Dispose() => Machine.Dispose();

    private void Step()
    {
        _devicesDue = Connector.Step(Now);
        if (Now >= _machineDue || Connector.HasInput)
        {
            _machineDue = Machine.Step(Now);
            _devicesDue = Connector.Step(Now);
        }
    }
}
