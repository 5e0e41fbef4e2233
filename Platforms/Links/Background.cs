namespace Backbox.Platforms.Links;

internal static class Background
{
    /// <summary>Work that blocks gets its own thread: on a small computer it would starve the thread pool.</summary>
    public static Task Run(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
