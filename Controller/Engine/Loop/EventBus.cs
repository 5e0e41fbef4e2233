namespace Backbox.Controller.Engine.Loop;

/// <summary>
/// Something that happened, as rules see it through <c>on(name, fn)</c>. An argument is null, a bool, a number, a string,
/// a device, or a list or string-keyed dictionary of those.
/// </summary>
public sealed record MachineEvent(string Name, params IReadOnlyList<object?> Arguments);

/// <summary>Delivers events in order, in the step that posted them, but never inside the call that did.</summary>
public sealed class EventBus
{
    /// <summary>Handlers that answer each event with another must not keep the loop from polling.</summary>
    private const int MostAtOnce = 200;

    private readonly Queue<MachineEvent> _waiting = new();

    public event Action<MachineEvent>? Raised;

    internal bool IsEmpty => _waiting.Count == 0;

    public void Post(string name, params IReadOnlyList<object?> arguments) => _waiting.Enqueue(new MachineEvent(name, arguments));

    internal void Deliver()
    {
        for (var count = 0; count < MostAtOnce && _waiting.TryDequeue(out var next); count++)
        {
            Raised?.Invoke(next);
        }
    }
}
