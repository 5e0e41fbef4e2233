using System.Buffers;
using System.Diagnostics;
using System.Text.Json;
using Backbox.Controller.Web.State;

namespace Backbox.Controller.Web.Live;

/// <summary>
/// Keeps the viewers up to date, on a thread of its own that sleeps while there are none. It asks the loop for a frame and waits;
/// the loop never waits for it.
/// </summary>
internal sealed class Publisher : IDisposable
{
    public const int MostViewers = 16;

    /// <summary>Events go out on every tick, since a late sound is heard as late. The state goes on every other.</summary>
    private static readonly TimeSpan Tick = 16.Ms();

    /// <summary>A page takes a longer silence for a lost connection.</summary>
    private static readonly TimeSpan Heartbeat = 500.Ms();

    /// <summary>The topics that cost the loop more than a copy, and how often they are read.</summary>
    private static readonly (Topics Topic, TimeSpan Spacing)[] Paces =
    [
        (Topics.Rules, 250.Ms()),
        (Topics.Bench, 250.Ms()),
        (Topics.Data, 1.Seconds()),
    ];

    private static readonly TimeSpan ClosestRefresh = 100.Ms();

    /// <summary>A player's table is copied out of Lua value by value, so a large one is read less often.</summary>
    private static readonly TimeSpan SpacingPerValue = 1.Ms();

    private readonly Machine _machine;
    private readonly Observer _observer;
    private readonly Action<string> _warn;
    private readonly Frame _frame;
    private readonly StateWriter _state;
    private readonly Action _capture;
    private readonly Thread _thread;
    private readonly AutoResetEvent _captured = new(false);
    private readonly AutoResetEvent _roused = new(false);
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Utf8JsonWriter _json;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly TimeSpan[] _readAt = new TimeSpan[Paces.Length];
    private readonly Lock _lock = new();
    private volatile Viewer[] _viewers = [];
    private volatile bool _isStopping;
    private int _refreshesAsked;
    private (Topics All, Topics Due) _wanted;
    private TimeSpan _rulesSpacing;
    private Exception? _failure;

    public Publisher(Machine machine, Observer observer, Layout layout, Action<string> warn)
    {
        (_machine, _observer, _warn, _capture) = (machine, observer, warn, Capture);
        (_frame, _state, _json) = (
            new Frame(machine),
            new StateWriter(machine, layout),
            new Utf8JsonWriter(_buffer, Json.Options)
        );
        _thread = new Thread(Run) { Name = "pages", IsBackground = true };
        _thread.Start();
    }

    public bool TryAdd(Viewer viewer)
    {
        lock (_lock)
        {
            _viewers = _viewers.Length < MostViewers ? [.. _viewers, viewer] : _viewers;
            _roused.Set();
            return _viewers[^1] == viewer;
        }
    }

    public void Remove(Viewer viewer)
    {
        lock (_lock)
        {
            _viewers = Array.FindAll(_viewers, each => each != viewer);
        }
    }

    public void RefreshSoon() => Volatile.Write(ref _refreshesAsked, 2);

    public void Dispose()
    {
        _isStopping = true;
        _roused.Set();
        _captured.Set();
        _thread.Join();
        _json.Dispose();
        _state.Dispose();
        _roused.Dispose();

        // The loop may yet set _captured, so that is left to the collector.
    }

    private static int CountValues(object? value) =>
        value switch
        {
            IReadOnlyDictionary<string, object?> fields => fields.Values.Sum(CountValues),
            IEnumerable<object?> items => items.Sum(CountValues),
            _ => 1,
        };

    private void Run()
    {
        for (var tick = 0L; !_isStopping; tick++)
        {
            var viewers = _viewers;
            try
            {
                Publish(viewers, withFrame: viewers.Length > 0 && tick % 2 == 0 && TakeFrame(viewers));
            }
            catch (Exception error)
            {
                // Nothing that goes wrong for a page may end the machine.
                _warn($"the pages could not be updated: {error.Message}");
                Array.ForEach(viewers, viewer => viewer.Drop());
            }

            _roused.WaitOne(viewers.Length == 0 ? Timeout.InfiniteTimeSpan : Tick);
        }
    }

    private bool TakeFrame(Viewer[] viewers)
    {
        (_wanted, _frame.LastEdge) = (default, null);
        foreach (var viewer in viewers)
        {
            _wanted = (_wanted.All | viewer.Topics, _wanted.Due | (viewer.News is null ? viewer.Topics : Topics.None));
            if (viewer.Topics.Has(Topics.Bench))
            {
                _frame.LastEdge = Math.Min(_frame.LastEdge ?? long.MaxValue, viewer.News?.LastEdge ?? -1);
            }
        }

        ChooseDue();
        if (!_machine.Mailbox.TryPost(_capture) || !_captured.WaitOne() || _isStopping)
        {
            return false;
        }

        _state.Take(Interlocked.Exchange(ref _failure, null) is { } failure ? throw failure : _frame, _wanted.All);
        _rulesSpacing = _wanted.Due.Has(Topics.Rules) ? CountValues(_frame.Rules!.PlayerData) * SpacingPerValue : _rulesSpacing;
        return true;
    }

    private void ChooseDue()
    {
        var (now, isAsked) = (_clock.Elapsed, Volatile.Read(ref _refreshesAsked) > 0);
        for (var index = 0; index < Paces.Length; index++)
        {
            var (topic, spacing) = Paces[index];
            var least = topic == Topics.Rules ? _rulesSpacing : TimeSpan.Zero;
            if (_wanted.All.Has(topic) && now - _readAt[index] >= Time.Max(least, isAsked ? ClosestRefresh : spacing))
            {
                (_wanted.Due, _readAt[index]) = (_wanted.Due | topic, now);
            }
        }

        if (isAsked && (_wanted.Due != Topics.None || !_wanted.All.Has(Topics.Rules | Topics.Bench | Topics.Data)))
        {
            Interlocked.Decrement(ref _refreshesAsked);
        }
    }

    /// <summary>The one method here that runs on the loop's thread.</summary>
    private void Capture()
    {
        try
        {
            _observer.Capture(_frame, _wanted.All, _wanted.Due);
        }
        catch (Exception error)
        {
            _failure = error;
        }

        _captured.Set();
    }

    private void Publish(Viewer[] viewers, bool withFrame)
    {
        foreach (var viewer in viewers)
        {
            var isNew = viewer.News is null;
            if (isNew && !withFrame)
            {
                continue;
            }

            viewer.News ??= new News(_observer, viewer.Topics);
            var silence = Volatile.Read(ref _refreshesAsked) > 0 ? ClosestRefresh : Heartbeat;
            var isStateDue = withFrame && (_state.Changed.Has(viewer.Topics) || _clock.Elapsed - viewer.UpdatedAt >= silence);
            if (viewer.News.Gather(withFrame ? _frame : null) || isNew || isStateDue)
            {
                viewer.UpdatedAt = withFrame ? _clock.Elapsed : viewer.UpdatedAt;
                viewer.Send(Compose(viewer, isNew));
            }
        }

        _state.ForgetChanges();
    }

    private ReadOnlySpan<byte> Compose(Viewer viewer, bool isNew)
    {
        _buffer.ResetWrittenCount();
        _json.Reset();
        _json.WriteStartObject();
        _json.WriteString("type", isNew ? "hello" : "update");
        if (isNew)
        {
            _json.WriteString("build", Http.Pages.Build);
            _json.WriteStartObject("state");
            _state.Write(_json, viewer.Topics, viewer.Media);
        }
        else
        {
            _json.WriteStartObject("changes");
            _state.WriteChanges(_json, viewer.Topics);
        }

        _json.WriteEndObject();
        viewer.News!.Write(_json);
        _json.WriteEndObject();
        _json.Flush();
        return _buffer.WrittenSpan;
    }
}
