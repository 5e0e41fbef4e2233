using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Safety;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Mechanisms;

/// <summary>A pulse that can wait its turn. It is made once and queued whenever it is needed.</summary>
internal sealed class QueuedPulse(Coil coil)
{
    public Coil Coil => coil;

    public TimeSpan Length { get; set; } = coil.Wiring.Pulse;

    /// <summary>Begins a hold, which the owner ends.</summary>
    public bool IsHold { get; init; }

    /// <summary>Asked at the last moment, since things change while a pulse waits.</summary>
    public Func<bool>? IsStillWanted { get; init; }

    /// <summary>Switches that the coil moves, whose hits are then not a ball's.</summary>
    public IReadOnlyList<Switch> Shakes { get; init; } = [];

    public Action? Fired { get; init; }

    /// <summary>The safety gate went on refusing it.</summary>
    public Action? GivenUp { get; init; }

    public TimeSpan QueuedAt { get; set; }

    public TimeSpan NotBefore { get; set; }
}

/// <summary>Spaces out pulses that need no exact moment, so that the power supply meets one at a time.</summary>
public sealed class PulseSpacer
{
    internal static readonly TimeSpan ShakeTime = 500.Ms();

    private const int MostWaiting = 256;
    private static readonly TimeSpan Recovery = 50.Ms();
    private static readonly TimeSpan RetryTime = 100.Ms();

    /// <summary>Longer than a hot coil needs to get its whole heat budget back.</summary>
    private static readonly TimeSpan Patience = 15.Seconds();

    private readonly List<QueuedPulse> _waiting = [];
    private readonly Clock _clock;
    private readonly SafetyGate _gate;
    private readonly Alarm _due;
    private TimeSpan _busyUntil;

    internal PulseSpacer(Clock clock, SafetyGate gate) => (_clock, _gate, _due) = (clock, gate, clock.CreateAlarm(FireNext));

    /// <summary>Queues the coil's usual pulse. Returns null, or why not. A fault drops whatever is still waiting.</summary>
    public string? Add(Coil coil)
    {
        var refusal =
            !_gate.IsOpen ? "a board is not ready"
            : _waiting.Count >= MostWaiting ? "too many pulses are waiting"
            : null;
        if (refusal is null)
        {
            Add(new QueuedPulse(coil));
        }

        return refusal is null ? null : $"{coil} was not pulsed: {refusal}";
    }

    internal void Add(QueuedPulse pulse)
    {
        if (_gate.IsOpen && !_waiting.Contains(pulse))
        {
            pulse.QueuedAt = pulse.NotBefore = _clock.Now;
            _waiting.Add(pulse);
            _due.SetAt(_busyUntil);
        }
    }

    internal void Clear() => _waiting.Clear();

    private void FireNext()
    {
        if (_waiting.Find(pulse => pulse.NotBefore <= _clock.Now) is { } next)
        {
            _waiting.Remove(next);
            if (next.IsStillWanted?.Invoke() != false)
            {
                Fire(next);
            }
        }

        _due.SetAt(_waiting.Count == 0 ? Time.Never : Time.Max(_busyUntil, _waiting.Min(pulse => pulse.NotBefore)));
    }

    private void Fire(QueuedPulse pulse)
    {
        var refusal = pulse.IsHold ? pulse.Coil.Hold() : pulse.Coil.Pulse(pulse.Length);
        if (refusal is null)
        {
            _busyUntil = _clock.Now + pulse.Length + Recovery;
            foreach (var shaken in pulse.Shakes)
            {
                shaken.IgnoreFor(pulse.Length + ShakeTime);
            }

            pulse.Fired?.Invoke();
        }
        else if (_clock.Now - pulse.QueuedAt < Patience + (pulse.Coil.Wiring.Rest ?? TimeSpan.Zero))
        {
            pulse.NotBefore = _clock.Now + RetryTime;
            _waiting.Add(pulse);
        }
        else
        {
            _gate.Log.WriteOnce(Severity.Warning, refusal);
            pulse.GivenUp?.Invoke();
        }
    }
}
