namespace Backbox.Platforms.Links;

/// <summary>Closing a port lets its last bytes out and can hang on a stuck device, so it is done away from the loop.</summary>
internal sealed class Closings
{
    /// <summary>How long output may stand still before a closing port gives it up.</summary>
    public static readonly TimeSpan Stall = 500.Ms();

    private static readonly TimeSpan Patience = 3.Seconds();

    private readonly List<Task> _pending = [];

    public void Start(Action close)
    {
        lock (_pending)
        {
            _pending.RemoveAll(task => task.IsCompleted);
            _pending.Add(Background.Run(close));
        }
    }

    /// <summary>Comes before opening a port, which may be one of these, and before the program ends.</summary>
    public void Finish()
    {
        Task all;
        lock (_pending)
        {
            all = Task.WhenAll(_pending);
        }

        Task.WaitAny([all], Patience);
    }
}
