using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Tests.Support;

/// <summary>
/// A machine on emulated boards, in virtual time. Tests work its switches and read its pins, as a builder would.
/// </summary>
public sealed class Table : IDisposable
{
    /// <summary>Nothing has run yet: call <see cref="Connect"/>.</summary>
    public Table(MachineFolder folder, SimulationOptions? options = null, PlayOptions? play = null)
    {
        Folder = folder;
        Simulation = new SimulatedMachine(folder.Load(), options, play);
        Machine.Log.Written += line => Log.Add(line.Message);
        Machine.Events.Raised += Events.Add;
    }

    public MachineFolder Folder { get; }

    public SimulatedMachine Simulation { get; }

    public Machine Machine => Simulation.Machine;

    public TimeSpan Now => Simulation.Now;

    public List<string> Log { get; } = [];

    public List<MachineEvent> Events { get; } = [];

    public static Table Start(string yaml, SimulationOptions? options = null, PlayOptions? play = null) =>
        new Table(new MachineFolder(yaml), options, play).Connect();

    public Table Connect() => WaitUntil(() => Machine.IsReady).Wait(20.Ms());

    public Table Wait(TimeSpan time)
    {
        Simulation.RunFor(time);
        return this;
    }

    public Table WaitUntil(Func<bool> condition, TimeSpan? patience = null) =>
        Simulation.RunUntil(Now + (patience ?? 10.Seconds()), condition)
            ? this
            : throw new TimeoutException($"Waited in vain. The log:\n{string.Join('\n', Log)}");

    /// <summary>Makes a switch active, which for a normally closed one opens its contact.</summary>
    public Table Close(string name) => Set(name, true);

    public Table Open(string name) => Set(name, false);

    /// <summary>A ball rolls over the switch.</summary>
    public Table Hit(string name) => Close(name).Wait(30.Ms()).Open(name).Wait(30.Ms());

    public ICoilPin Coil(string name) => Simulation.Hardware.Pin<ICoilPin>(Machine.Coils[name].Index);

    /// <param name="number">Its place in a row, from 1.</param>
    public Colour Light(string name, int number = 1) =>
        Simulation.Hardware.Pin<ILightPin>(Machine.Lights.Rows[name].Lights[number - 1].Index).Colour;

    public VirtualCable Cable(string board) => Simulation.Connector[board];

    /// <summary>The share of the coming <paramref name="time"/> for which a coil's pin is high.</summary>
    public double MeasurePower(string coil, TimeSpan time)
    {
        var before = Coil(coil).OnTime;
        return (Wait(time).Coil(coil).OnTime - before) / time;
    }

    /// <summary>Fails the test if anything was sent that would harm a real board.</summary>
    public void Dispose()
    {
        Simulation.Dispose();
        Folder.Dispose();
        if (Simulation.Hardware.Abuses.Any() && !ExpectsAbuse)
        {
            throw new InvalidOperationException($"The boards were abused: {string.Join("; ", Simulation.Hardware.Abuses)}");
        }
    }

    /// <summary>Line noise can spell anything, whatever the host sent.</summary>
    public bool ExpectsAbuse { get; set; }

    private Table Set(string name, bool active)
    {
        Simulation.Hardware.SetActive(Machine.Switches[name].Index, active);
        return this;
    }
}
