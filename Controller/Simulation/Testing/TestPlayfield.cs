using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Simulation.Testing;

public sealed class TestPlayfield(SimulatedMachine simulation) : ITestPlayfield
{
    public bool IsSettled => simulation.IsSettled;

    public int BallsOnPlayfield => simulation.Balls.OnPlayfield;

    public IReadOnlyList<string> Places => simulation.Balls.Places;

    public void SetSwitch(int index, bool active) => simulation.Hardware.SetActive(index, active);

    public void Hit(int switchIndex) => simulation.Balls.Hit(simulation.Machine.Switches[switchIndex].Name);

    public bool Plunge() => simulation.Balls.Plunge();

    public bool Drain() => simulation.Balls.Drain();

    public bool Shoot(string device) => simulation.Balls.Shoot(device);

    public ICoilPin Coil(int index) => simulation.Hardware.Pin<ICoilPin>(index);

    public ILightPin Light(int index) => simulation.Hardware.Pin<ILightPin>(index);

    public T Pin<T>(int index)
        where T : class => simulation.Hardware.Pin<T>(index);

    public TimeSpan DebounceOf(int switchIndex) => simulation.Hardware.DebounceOf(switchIndex);

    public void SetPlugged(string platform, bool isPlugged)
    {
        var cable = simulation.Connector[platform];
        (isPlugged ? cable.Plug : (Action)cable.Unplug)();
    }
}
