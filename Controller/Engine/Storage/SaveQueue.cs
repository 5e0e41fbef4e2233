namespace Backbox.Controller.Engine.Storage;

/// <summary>
/// Saves files off the loop's thread. Only the latest state of each file waits, so a slow disk piles nothing up.
/// </summary>
internal sealed class SaveQueue
{
    private readonly Lock _lock = new();
    private readonly Dictionary<DataFile, IReadOnlyList<DataRow>> _waiting = [];
    private Task? _writer;

    public bool IsBusy => Volatile.Read(ref _writer) is not null;

    public void Add(DataFile file, IReadOnlyList<DataRow> rows)
    {
        lock (_lock)
        {
            _waiting[file] = rows;
            _writer ??= Task.Run(WriteAll);
        }
    }

    /// <summary>Returns false if the disk has not finished in time.</summary>
    public bool Flush(TimeSpan patience) => Volatile.Read(ref _writer)?.Wait(patience) ?? true;

    private void WriteAll()
    {
        while (TakeAll() is { Count: > 0 } batch)
        {
            batch.ForEach(save => save.Key.Save(save.Value));
        }
    }

    private List<KeyValuePair<DataFile, IReadOnlyList<DataRow>>> TakeAll()
    {
        lock (_lock)
        {
            var batch = _waiting.ToList();
            _waiting.Clear();
            _writer = batch.Count == 0 ? null : _writer;
            return batch;
        }
    }
}
