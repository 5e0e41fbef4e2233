using System.Text.Json;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Web.State;

namespace Backbox.Controller.Web.Live;

/// <summary>
/// What has happened that one viewer has yet to hear of: events, log lines, and the bench's notes, edges and timings.
/// </summary>
internal sealed class News
{
    /// <summary>How many earlier events a viewer of the log is told.</summary>
    private const int EventsRecalled = 100;

    private readonly Observer _observer;
    private readonly Topics _topics;
    private readonly List<(string Name, IEnumerable<Fields> Items)> _gathered = [];
    private readonly Dictionary<string, TimeSpan> _lastSampled = [];
    private long _events;
    private long _lines;
    private long _notes;
    private long _steps;

    public News(Observer observer, Topics topics)
    {
        (_observer, _topics) = (observer, topics);
        (_events, _notes) = (
            Math.Max(0, observer.Events.Added - (topics.Has(Topics.Log) ? EventsRecalled : 0)),
            observer.Notes.Added
        );
    }

    /// <summary>Negative until the first frame, which brings the history.</summary>
    public long LastEdge { get; private set; } = -1;

    /// <summary>Returns whether there is any.</summary>
    public bool Gather(Frame? frame)
    {
        _gathered.Clear();
        Add("events", _observer.Events.ReadAfter(ref _events), static each => new Fields
        {
            ["time"] = each.At,
            ["name"] = each.Event.Name,
            ["arguments"] = each.Event.Arguments,
        });
        if (_topics.Has(Topics.Log))
        {
            Add("log", _observer.Log.ReadAfter(ref _lines), static line => new Fields
            {
                ["time"] = line.At,
                ["severity"] = line.Severity,
                ["message"] = line.Message,
            });
        }

        if (_topics.Has(Topics.Bench) && frame?.Bench is { } bench)
        {
            GatherBench(frame, bench);
        }

        return _gathered.Count > 0;
    }

    public void Write(Utf8JsonWriter json)
    {
        foreach (var (name, items) in _gathered)
        {
            json.Put(name, items);
        }
    }

    private void GatherBench(Frame frame, BenchState bench)
    {
        Add("notes", _observer.Notes.ReadAfter(ref _notes), BenchFields.Of);
        Add("edges", [.. frame.Edges.Where(edge => edge.Number > LastEdge)], BenchFields.Of);
        LastEdge = Math.Max(LastEdge, frame.Edges is [.., var newest] ? newest.Number : 0);

        var samples = _observer.Steps.Samples.ReadAfter(ref _steps).Select(BenchFields.Of).ToList();
        foreach (var (index, link) in bench.Links.Index())
        {
            foreach (var sample in frame.LinkHistory.ElementAtOrDefault(index) ?? [link.Latest])
            {
                if (sample.At > _lastSampled.GetValueOrDefault(link.Platform))
                {
                    _lastSampled[link.Platform] = sample.At;
                    samples.Add(BenchFields.Of(link.Platform, sample));
                }
            }
        }

        Add("timings", samples, static sample => sample);
    }

    private void Add<T>(string name, IReadOnlyList<T> items, Func<T, Fields> describe)
    {
        if (items.Count > 0)
        {
            _gathered.Add((name, items.Select(describe)));
        }
    }
}
