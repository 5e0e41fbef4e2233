using System.Diagnostics;
using Backbox.Controller.Cli.Guarding;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>
/// Runs a machine in real time on a thread of its own, on its boards or on emulated ones. However it ends, everything is
/// turned off. Once it has started, other threads reach the machine only through its mailbox.
/// </summary>
internal sealed class MachineLoop : IDisposable
{
    private const int LoopPriority = 20;

    /// <summary>The guardian must see the loop move even when nothing is due.</summary>
    private static readonly TimeSpan LongestWait = 20.Ms();

    /// <summary>Emulated boards keep exact time however coarsely they are stepped.</summary>
    private static readonly TimeSpan SimulationStride = 4.Ms();

    private static readonly TimeSpan LeastSlack = 500.Us();

    private readonly SystemConnector _connector = new();
    private readonly IReadOnlyList<string> _ports;
    private readonly GuardianKeeper? _guardian;
    private readonly LoopMetrics _metrics;
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _isStopAsked;
    private long _startedAt;
    private TimeSpan _due;
    private TimeSpan _giveUpAt = Time.Never;
    private TimeSpan _simulatedUpTo;
    private long _steps;

    /// <param name="ports">Where to look for boards that are named by serial number.</param>
    public MachineLoop(
        MachineConfig config,
        bool isSimulated,
        IReadOnlyList<string> ports,
        PlayOptions play,
        bool isGuarded = true
    )
    {
        _ports = ports;
        _guardian = isSimulated || !isGuarded ? null : new GuardianKeeper(config, ports);
        Simulation = isSimulated ? new SimulatedMachine(config, play: play) : null;
        Machine = Simulation?.Machine ?? new Machine(config, _connector, ports, play);
        Machine.Mailbox.Wake = _connector.Wake;
        _guardian?.Watch(Machine);
        _metrics = new LoopMetrics(Machine.Boards);
    }

    /// <summary>A step has been taken, and took this long. Listeners run on the loop's thread.</summary>
    public event Action<TimeSpan>? Stepped;

    public Machine Machine { get; }

    /// <summary>Null on real boards.</summary>
    public SimulatedMachine? Simulation { get; }

    /// <summary>Called on the loop's thread when nothing is due for a while.</summary>
    public Action? InSlack { get; set; }

    /// <summary>Any thread may look, to see that the loop is moving.</summary>
    public long Steps => Volatile.Read(ref _steps);

    /// <summary>Completes once everything is off. It fails if the loop crashed.</summary>
    public Task Ended => _ended.Task;

    private TimeSpan Elapsed => Stopwatch.GetElapsedTime(_startedAt);

    public void Start() => new Thread(RunGuarded) { Name = "loop" }.Start();

    /// <summary>Any thread may ask.</summary>
    public void Stop()
    {
        _isStopAsked = true;
        _connector.Wake();
    }

    public void Dispose()
    {
        _metrics.Dispose();
        Machine.Dispose();
        _connector.Dispose();
        _guardian?.Dispose();
    }

    /// <summary>The recorder stores these in fewer bytes.</summary>
    private static TimeSpan WholeMicroseconds(TimeSpan time) => new(time.Ticks - (time.Ticks % TimeSpan.TicksPerMicrosecond));

    private void RunGuarded()
    {
        try
        {
            Run();
            _guardian?.Dismiss();
            _ended.SetResult();
        }
        catch (Exception crash)
        {
            // The machine's state cannot be trusted now, so fresh drivers do the all-off. If that fails too, the guardian will.
            _guardian?.StopWatchingForStalls();
            _connector.Dispose();
            if (Simulation is null && ShutOff.Run(Machine.Config, _ports).Unreached.Count == 0)
            {
                _guardian?.Dismiss();
            }

            _ended.SetException(crash);
        }
    }

    private void Run()
    {
        _ = Simulation is null && Posix.AskForRealTime(LoopPriority);
        _startedAt = Stopwatch.GetTimestamp();
        while (StepAndWait()) { }
    }

    /// <summary>Apart from the loop, since .NET improves only code that is called again. Returns false at the end.</summary>
    private bool StepAndWait()
    {
        var now = WholeMicroseconds(Elapsed);
        if (now >= _giveUpAt)
        {
            return false;
        }

        if (_isStopAsked && _giveUpAt == Time.Never)
        {
            _giveUpAt = now + ShutOff.Patience;
            Machine.Stop();
        }

        var next = Time.Min(Step(now), now + LongestWait);
        Stepped?.Invoke(Elapsed - now);
        _guardian?.NoteStep();
        Volatile.Write(ref _steps, _steps + 1);
        if (Machine.IsStopped)
        {
            return false;
        }

        if (next - now > LeastSlack)
        {
            InSlack?.Invoke();
        }

        var done = Elapsed;
        _metrics.NoteStep(done - now, now - _due);
        _due = Time.Max(next, done);
        _connector.Wait(next - done);
        return true;
    }

    private TimeSpan Step(TimeSpan now)
    {
        if (Simulation is null)
        {
            return Machine.Step(now);
        }

        // After a suspended laptop or a Ctrl-Z, the simulation goes on from where it was and does not race to catch up.
        Simulation.RunFor(Time.Min(now - _simulatedUpTo, 10 * LongestWait));
        _simulatedUpTo = now;
        return now + SimulationStride;
    }
}
