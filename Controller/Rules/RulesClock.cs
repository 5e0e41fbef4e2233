using Backbox.Controller.Engine;

namespace Backbox.Controller.Rules;

/// <summary>
/// The time that scripts see. It stands still while a game waits for a lost board, so no player loses a hurry-up to it.
/// </summary>
internal sealed class RulesClock : IDisposable
{
    private readonly Machine _machine;
    private TimeSpan _lost;
    private TimeSpan? _stoppedAt;

    public RulesClock(Machine machine)
    {
        _machine = machine;
        machine.ReadyChanged += Follow;
    }

    /// <summary>It has stopped or started.</summary>
    public event Action? Changed;

    public TimeSpan Now => (_stoppedAt ?? _machine.Clock.Now) - _lost;

    /// <summary>When one of its moments comes on the machine's clock, as things stand.</summary>
    public TimeSpan OnMachineClock(TimeSpan moment) => _stoppedAt is null ? moment + _lost : Time.Never;

    public void Dispose() => _machine.ReadyChanged -= Follow;

    private void Follow()
    {
        _lost += _machine.Clock.Now - (_stoppedAt ?? _machine.Clock.Now);
        _stoppedAt = !_machine.IsReady && _machine.Game is { IsRunning: true } ? _machine.Clock.Now : null;
        Changed?.Invoke();
    }
}
