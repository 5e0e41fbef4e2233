using Backbox.Controller.Engine.Config.Sections;

namespace Backbox.Controller.Engine.Devices;

/// <summary>Pulses that a board counts by itself, however fast they come.</summary>
public sealed class Counter : Device
{
    internal Counter(CounterConfig config)
        : base("counter", config.Wiring.Index, config.Wiring.Name, config.Label) { }

    /// <summary>Gives the pulses that have just been added to <see cref="Count"/>.</summary>
    public event Action<Counter, int>? Advanced;

    public long Count { get; private set; }

    public void Reset() => Count = 0;

    internal void Advance(int pulses)
    {
        Count += pulses;
        Advanced?.Invoke(this, pulses);
    }
}
