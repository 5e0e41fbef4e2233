using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Simulation.Balls;
using Backbox.Controller.Simulation.Soak;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Controller.Simulation;

/// <summary>
/// The real engine and drivers on emulated boards. Time moves only when it is told to, as fast or as slowly as wanted.
/// </summary>
public sealed class SimulatedMachine : IBenchSimulation, IDisposable
{
    private TimeSpan _machineDue;
    private TimeSpan _devicesDue;
    private TimeSpan _playerDue = Time.Never;

    public SimulatedMachine(MachineConfig config, SimulationOptions? options = null, PlayOptions? play = null)
    {
        Hardware = new EmulatedHardware(config);
        Connector = new VirtualConnector(Hardware.Ports);
        Balls = new BallModel(config, Hardware, options ?? new SimulationOptions());
        Machine = new Machine(config, Connector, play: play);
    }

    public Machine Machine { get; }

    public EmulatedHardware Hardware { get; }

    public VirtualConnector Connector { get; }

    public BallModel Balls { get; }

    /// <summary>Plays by itself for as long as it is set.</summary>
    public RandomPlayer? Player { get; set; }

    /// <summary>The balls are at rest, the engine has read every switch as it now is, and it has no eject under way.</summary>
    public bool IsSettled =>
        Balls.IsStill && Machine.Balls.IsSettled && Machine.Switches.All(each => each.IsActive == Hardware.IsActive(each.Index));

    public TimeSpan Now { get; private set; }

    /// <summary>When anything next happens by itself.</summary>
    public TimeSpan NextDue =>
        Connector.HasInput ? Now : Time.Min(Time.Min(_machineDue, _devicesDue), Time.Min(Balls.NextDue, _playerDue));

    internal long MachineSteps { get; private set; }

    public void RunFor(TimeSpan time) => RunUntil(Now + time);

    /// <summary>
    /// Runs until <see cref="IsSettled"/> has held for a moment. Returns false if it does not come to that in time.
    /// </summary>
    public bool Settle(TimeSpan patience)
    {
        var (end, calmLooks) = (Now + patience, 0);
        while (calmLooks < 3 && Now < end)
        {
            RunFor(10.Ms());
            calmLooks = IsSettled ? calmLooks + 1 : 0;
        }

        return calmLooks == 3;
    }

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

    void IBenchSimulation.SetActive(int switchIndex, bool active) => Hardware.SetActive(switchIndex, active);

    void IBenchSimulation.SetClosed(BoardPort input, bool closed) => Hardware.SetClosed(input, closed);

    bool IBenchSimulation.MoveBallOn() => IsSettled && (Balls.Drain() || Balls.Plunge(byHand: true));

    private void Step()
    {
        _devicesDue = Connector.Step(Now);
        Balls.Step(Now);
        _playerDue = Player?.Step(Now) ?? Time.Never;
        if (Now >= _machineDue || Connector.HasInput)
        {
            MachineSteps++;
            _machineDue = Machine.Step(Now);
            _devicesDue = Connector.Step(Now);
        }
    }
}
