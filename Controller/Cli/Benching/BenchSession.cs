using System.Collections.Concurrent;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Cli.Benching;

/// <summary>
/// A machine at the bench, on the loop's thread, and the one queue through which the terminal's thread hears from it and from
/// the keyboard. Once a signal has come or the loop has ended, whatever waits throws <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class BenchSession : IDisposable
{
    /// <summary>A terminal that is paused must not fill the memory with a chattering switch.</summary>
    private const int MostWaiting = 10_000;

    private readonly BlockingCollection<object> _inbox = [];
    private readonly CancellationTokenSource _ending = new();
    private readonly RulesHost _rules;
    private readonly Signals _signals;

    public BenchSession(MachineConfig config, bool isSimulated, IReadOnlyList<string> ports)
    {
        Loop = new MachineLoop(config, isSimulated, ports, new PlayOptions { IsBench = true });
        _signals = new Signals(End);
        _rules = new RulesHost(Loop.Machine, new RulesOptions { Seed = Random.Shared.Next() });
        var editor = new MachineEditor(config.File, KnownPlatforms.All);
        Bench = new Workbench(
            Loop.Machine,
            new BenchOptions
            {
                Save = editor.ApplyAsync,
                Rules = _rules,
                Simulation = Loop.Simulation,
            }
        );
    }

    public MachineLoop Loop { get; }

    public Workbench Bench { get; }

    public void Start()
    {
        // Starting Lua for the first time takes long enough on a small computer to look like a stall of the loop.
        _ = _rules.Evaluate("nil");
        Bench.Enter();
        Bench.Said += Tell;
        Loop.Machine.Log.Written += line => Tell(new BenchNote(Dialogue.FromLog, KindOf(line.Severity), line.Message));
        Loop.InSlack = _rules.CollectInSlack;
        Loop.Ended.ContinueWith(_ => _ending.Cancel(), TaskScheduler.Default);
        Loop.Start();
    }

    /// <summary>Returns once everything is off, or could not be reached.</summary>
    public void Stop()
    {
        Loop.Stop();
        Task.WaitAny(Loop.Ended);
    }

    /// <summary>Does some work on the loop's thread, and waits for its result.</summary>
    public T Ask<T>(Func<T> work) => Loop.Machine.Mailbox.Ask(work).WaitAsync(_ending.Token).GetAwaiter().GetResult();

    public void Do(Action work) =>
        Ask(() =>
        {
            work();
            return true;
        });

    /// <summary>Any thread may post.</summary>
    public void Post(object item) => _inbox.Add(item);

    /// <summary>The next note or piece of input, or null if none comes in time.</summary>
    public object? Take(TimeSpan patience)
    {
        var milliseconds = patience < Time.Never ? (int)Math.Max(0, patience.TotalMilliseconds) : Timeout.Infinite;
        return _inbox.TryTake(out var item, milliseconds, _ending.Token) ? item : null;
    }

    /// <summary>What was said last, once the loop has stopped.</summary>
    public IEnumerable<BenchNote> Unread() => _inbox.OfType<BenchNote>();

    /// <summary>
    /// The queue and the token are left to the end of the process, as a thread that reads the keyboard cannot be stopped.
    /// </summary>
    public void Dispose()
    {
        _signals.Dispose();
        _rules.Dispose();
        Loop.Dispose();
    }

    private static NoteKind KindOf(Severity severity) =>
        severity switch
        {
            Severity.Error => NoteKind.Error,
            Severity.Warning => NoteKind.Warning,
            _ => NoteKind.Info,
        };

    /// <summary>The coils go off at once, even while the terminal's thread is stuck in a write.</summary>
    private void End()
    {
        Loop.Stop();
        _ending.Cancel();
    }

    private void Tell(BenchNote note)
    {
        if (_inbox.Count < MostWaiting || note.Kind is NoteKind.Question or NoteKind.Ended)
        {
            Post(note);
        }
    }
}
