using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Simulation.Balls;

/// <summary>Time, chance and pins: all that the parts of the ball model have to go on.</summary>
internal sealed class Physics(EmulatedHardware hardware, SimulationOptions options)
{
    private static readonly TimeSpan HitLength = 30.Ms();

    private readonly PriorityQueue<Action, (TimeSpan Due, long Order)> _agenda = new();
    private readonly Dictionary<int, bool> _pressed = [];
    private readonly List<CoilWatch> _coils = [];
    private long _order;

    public TimeSpan Now { get; private set; }

    public Random Chance { get; } = new(options.Seed);

    public bool IsStill => _agenda.Count == 0;

    public TimeSpan NextDue => _agenda.TryPeek(out _, out var next) ? next.Due : Time.Never;

    public bool Fails(double odds) => options.Failures && Chance.NextDouble() < odds;

    /// <summary>With bounce on, no two journeys take quite the same time.</summary>
    public TimeSpan About(TimeSpan time) => options.Bounce ? time * (0.7 + (0.6 * Chance.NextDouble())) : time;

    public void After(TimeSpan delay, Action action) => _agenda.Enqueue(action, (Now + delay, _order++));

    public void OnKick(CoilWiring? coil, Action kicked)
    {
        if (coil is not null)
        {
            _coils.Add(new CoilWatch(Pin(coil), kicked));
        }
    }

    public ICoilPin Pin(CoilWiring coil) => hardware.Pin<ICoilPin>(coil.Index);

    public bool IsPressed(SwitchWiring wiring) => _pressed.GetValueOrDefault(wiring.Index);

    /// <summary>Leaves a switch alone unless the weight on it changes, so that it can also be worked by hand.</summary>
    public void Press(SwitchWiring wiring, bool isPressed)
    {
        if (IsPressed(wiring) != isPressed)
        {
            _pressed[wiring.Index] = isPressed;
            hardware.SetActive(wiring.Index, isPressed);
            if (options.Bounce && Now > TimeSpan.Zero)
            {
                Rattle(wiring, Chance.Next(3), Chance.Next(3, 20).Ms());
            }
        }
    }

    /// <summary>Flips the contact away from where the weight on it puts it, and back, some times over.</summary>
    public void Rattle(SwitchWiring wiring, int times, TimeSpan interval)
    {
        for (var flip = 1; flip <= 2 * times; flip++)
        {
            var isAway = flip % 2 == 1;
            After(interval * flip, () => hardware.SetActive(wiring.Index, IsPressed(wiring) != isAway));
        }
    }

    /// <summary>A passing ball or a finger, for long enough to outlast the switch's own debounce.</summary>
    public void Tap(SwitchWiring wiring, TimeSpan? length = null)
    {
        Press(wiring, true);
        After((length ?? HitLength) + hardware.DebounceOf(wiring.Index), () => Press(wiring, false));
    }

    public void Step(TimeSpan now)
    {
        Now = now;
        foreach (var coil in _coils)
        {
            coil.Look();
        }

        while (NextDue <= now)
        {
            _agenda.Dequeue()();
        }
    }

    private sealed class CoilWatch(ICoilPin pin, Action kicked)
    {
        private int _kicks;
        private bool _wasDriven;

        /// <summary>The renewals of a hold are kicks too, but the plunger is already in.</summary>
        public void Look()
        {
            var isNew = pin.Kicks != _kicks && !_wasDriven;
            (_kicks, _wasDriven) = (pin.Kicks, pin.IsDriven);
            if (isNew)
            {
                kicked();
            }
        }
    }
}
