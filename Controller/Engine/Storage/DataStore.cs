using System.Collections.Concurrent;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Storage;

/// <summary>
/// What outlasts a power cut. It is read when the machine is made; from then on the loop only hands saves away.
/// </summary>
public sealed class DataStore
{
    private static readonly TimeSpan FlushPatience = 10.Seconds();

    /// <summary>Audits change all through a game, and an SD card wears out.</summary>
    private static readonly TimeSpan AuditDelay = 60.Seconds();

    private readonly IDataFolder _folder;
    private readonly Clock _clock;
    private readonly Log _log;
    private readonly SaveQueue _queue = new();
    private readonly ConcurrentQueue<string> _warnings = new();
    private readonly List<Document> _documents = [];
    private readonly Dictionary<string, Func<byte[]>> _contents = [];
    private readonly Alarm _reportDue;

    internal DataStore(IDataFolder folder, int highScores, Clock clock, Log log, EventBus events)
    {
        (_folder, _clock, _log) = (folder, clock, log);
        _reportDue = clock.CreateAlarm(Report);
        Settings = new Settings(Open("settings", TimeSpan.Zero), log, events);
        Audits = new Counters(Open("audits", AuditDelay));
        Credits = new Counters(Open("credits", TimeSpan.Zero));
        HighScores = new HighScores(Open("high_scores", TimeSpan.Zero), highScores);

        // Nobody is listening to the log yet.
        _reportDue.SetAfter(TimeSpan.Zero);
    }

    public Settings Settings { get; }

    public Counters Audits { get; }

    public HighScores HighScores { get; }

    internal Counters Credits { get; }

    /// <summary>Hands over every change now, without waiting for the disk.</summary>
    internal void SaveChanges() => _documents.ForEach(document => document.SaveIfChanged());

    /// <summary>
    /// Saves every change and waits for the disk, so it is not for use under a step. Disposing of the machine does it.
    /// </summary>
    public void Flush()
    {
        SaveChanges();
        if (!_queue.Flush(FlushPatience))
        {
            _log.Warning($"the disk did not finish saving to {_folder.Describe("")} in {FlushPatience.Text()}");
        }

        Report();
    }

    /// <summary>The files as they would be if they were saved now, by name.</summary>
    internal Dictionary<string, byte[]> Snapshot() => _contents.ToDictionary(file => file.Key, file => file.Value());

    private Document Open(string kind, TimeSpan delay)
    {
        var file = new DataFile(kind, _folder, _warnings.Enqueue);
        _documents.Add(new Document(file.Load(), delay, _clock, rows => Save(file, rows)));
        var document = _documents[^1];
        _contents[file.Name] = () => DataFormat.Encode(kind, [.. document.Rows()]);
        return document;
    }

    private void Save(DataFile file, IReadOnlyList<DataRow> rows)
    {
        if (_folder.MayBlock)
        {
            _queue.Add(file, rows);
        }
        else
        {
            file.Save(rows);
        }

        _reportDue.SetAfter(100.Ms());
    }

    private void Report()
    {
        _reportDue.SetAfter(_queue.IsBusy ? 100.Ms() : Time.Never);
        while (_warnings.TryDequeue(out var warning))
        {
            _log.Warning(warning);
        }
    }
}

/// <summary>A file as its owner sees it: the rows that were loaded, and a save some time after each change.</summary>
internal sealed class Document
{
    private readonly TimeSpan _delay;
    private readonly Action _save;
    private readonly Alarm _saveDue;

    public Document(IReadOnlyList<DataRow> loaded, TimeSpan delay, Clock clock, Action<IReadOnlyList<DataRow>> save)
    {
        (Loaded, _delay, _save) = (loaded, delay, () => save([.. Rows()]));
        _saveDue = clock.CreateAlarm(_save);
    }

    public IReadOnlyList<DataRow> Loaded { get; }

    public Func<IEnumerable<DataRow>> Rows { get; set; } = () => [];

    public void NoteChange()
    {
        if (!_saveDue.IsSet)
        {
            _saveDue.SetAfter(_delay);
        }
    }

    public void SaveIfChanged()
    {
        if (_saveDue.IsSet)
        {
            _saveDue.Cancel();
            _save();
        }
    }
}
