using System.Collections.Concurrent;

namespace Backbox.Controller.Engine.Loop;

/// <summary>The way into the loop from other threads. Its work is done on the loop's thread, in the next step.</summary>
public sealed class Mailbox
{
    private const int Capacity = 1024;
    private const int MostInAStep = 16;

    private readonly ConcurrentQueue<Action> _letters = new();

    /// <summary>Ends the loop's wait. Set by whoever runs the loop.</summary>
    public Action? Wake { get; set; }

    internal bool IsEmpty => _letters.IsEmpty;

    /// <summary>Returns false if the loop is too far behind to take more.</summary>
    public bool TryPost(Action work)
    {
        if (_letters.Count >= Capacity)
        {
            return false;
        }

        _letters.Enqueue(work);
        Wake?.Invoke();
        return true;
    }

    /// <summary>
    /// Whatever <paramref name="work"/> throws goes to the task, not into the loop. A stopped machine never answers.
    /// </summary>
    public Task<T> Ask<T>(Func<T> work)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        var isPosted = TryPost(() =>
        {
            try
            {
                answer.SetResult(work());
            }
            catch (Exception error)
            {
                answer.SetException(error);
            }
        });
        return isPosted
            ? answer.Task
            : Task.FromException<T>(new InvalidOperationException("The machine is too busy; try again."));
    }

    internal void Deliver()
    {
        for (var count = 0; count < MostInAStep && _letters.TryDequeue(out var work); count++)
        {
            work();
        }
    }
}
