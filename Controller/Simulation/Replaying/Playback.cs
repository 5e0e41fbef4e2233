using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Engine.Storage;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>
/// The real engine and today's rules, given a recording's inputs at the recorded point of each recorded step. It adds a step
/// only for a timer that falls due where the recorded loop was waiting, which unchanged rules never have.
/// </summary>
internal sealed class Playback : IJournalListener, IDisposable
{
    /// <summary>For a machine that starts from a snapshot to count its balls.</summary>
    private static readonly TimeSpan WarmUp = 10.Seconds();

    private readonly RecordingHeader _start;
    private readonly ScriptFiles _files;
    private readonly IEnumerator<Frame> _frames;
    private readonly Dictionary<(string Kind, int Recorded), int> _indexes = [];
    private readonly Queue<(StepPhase Phase, JournalEntry Entry)> _inputs = [];
    private readonly List<JournalEntry> _pulses = [];
    private readonly List<Board> _newBoards;
    private Workbench? _bench;

    public Playback(MachineConfig config, ScriptFiles files, RecordedRun run, IRecordedPlayfield? playfield = null)
    {
        (_start, _files, _frames) = (run.Start, files, run.Frames.GetEnumerator());
        var data = new MemoryFolder();
        foreach (var (name, bytes) in _start.Stored)
        {
            data.Write(name, bytes);
        }

        var standIns = config.Platforms.Select(platform => platform with { Plan = new StandInPlan(platform.Plan, AnswerPulse) });
        Machine = new Machine(
            config with
            {
                Platforms = [.. standIns],
            },
            StandInPlan.NoConnector,
            play: new PlayOptions { Data = data, Seed = _start.Seed }
        );
        Rules = new RulesHost(Machine, new RulesOptions { Seed = _start.Seed, Recording = playfield });
        Names = RecordingHeader.NamesIn(Machine);
        foreach (var (kind, names) in Names)
        {
            var indexes = names.Index().ToDictionary(each => each.Item, each => each.Index);
            foreach (
                var (recorded, name) in _start
                    .Names.GetValueOrDefault(kind, [])
                    .Index()
                    .Where(each => indexes.ContainsKey(each.Item))
            )
            {
                _indexes[(kind, recorded)] = indexes[name];
            }
        }

        _newBoards = [.. Machine.Boards.ExceptBy(_start.Names.GetValueOrDefault("board", []), board => board.Name)];
        Machine.Journal.Listener = this;
        Upcoming = _frames.MoveNext() ? _frames.Current : null;
    }

    /// <summary>A coil or a score of the replay, indexed by <see cref="Names"/>.</summary>
    public event Action<JournalEntry>? Produced;

    /// <summary>The recording has an input for a device, of this kind and name, that machine.yaml no longer has.</summary>
    public event Action<string, string>? Missed;

    public Machine Machine { get; }

    public RulesHost Rules { get; }

    public IReadOnlyDictionary<string, IReadOnlyList<string>> Names { get; }

    public Frame? Upcoming { get; private set; }

    public TimeSpan Now => Machine.Clock.Now;

    /// <summary>The steps that were taken for timers that the recording did not have.</summary>
    public long AddedSteps { get; private set; }

    /// <summary>The recording goes no further than the order to stop.</summary>
    public bool HasStopped { get; private set; }

    private IDriverEvents Driver => Machine;

    /// <summary>Loads the rules, and brings the machine to where the recording starts. Returns false if the rules fail.</summary>
    public bool Begin()
    {
        if (!Rules.Load(_files))
        {
            return false;
        }

        if (_start.State.Count > 0)
        {
            Queue(_start.State);
            Machine.Step(Time.Max(TimeSpan.Zero, _start.At - WarmUp));
            RingTimersBefore(_start.At);
            AddedSteps = 0;
        }

        return true;
    }

    /// <summary>Rings the timers that come before <see cref="Upcoming"/>.</summary>
    public void Approach()
    {
        var lateness = Upcoming!.Entries.Find(entry => entry.Kind == EntryKind.Late).Time;
        RingTimersBefore(Upcoming.IsStep ? Upcoming.At - Time.Max(lateness, Recorder.UsualLateness) : TimeSpan.Zero);
    }

    /// <param name="switches">To be read first in the step, by the indexes of today's machine.</param>
    public void PlayFrame(params IEnumerable<JournalEntry> switches)
    {
        Approach();
        var frame = Upcoming!;
        QueueSwitches(switches);
        Queue(frame.Entries);
        if (frame.IsStep)
        {
            Machine.Step(Time.Max(Now, frame.At));
        }

        Enter(StepPhase.Between);
        _pulses.Clear();
        Upcoming = _frames.MoveNext() ? _frames.Current : null;
    }

    /// <summary>
    /// Plays up to and including <paramref name="time"/>, and has the switches read in the first step at that time.
    /// </summary>
    public void PlayUntil(TimeSpan time, IReadOnlyList<JournalEntry> switches)
    {
        while (Upcoming is { } frame && (frame.At < time || (frame.At == time && !frame.IsStep)))
        {
            PlayFrame();
        }

        if (Upcoming?.At != time)
        {
            RingTimersBefore(time);
            QueueSwitches(switches);
            Machine.Step(Time.Max(Now, time));
        }

        for (; Upcoming?.At == time; switches = [])
        {
            PlayFrame(switches);
        }
    }

    public void Dispose()
    {
        Machine.Journal.Listener = null;
        Rules.Dispose();
        Machine.Dispose();
        _frames.Dispose();
    }

    public void Enter(StepPhase phase)
    {
        while (_inputs.TryPeek(out var next) && next.Phase <= phase)
        {
            Feed(_inputs.Dequeue().Entry);
        }
    }

    public void Note(in JournalEntry entry)
    {
        if (entry.IsOutput)
        {
            Produced?.Invoke(entry);
        }
    }

    private void RingTimersBefore(TimeSpan limit)
    {
        for (; Machine.NextWork < limit && Now + 1.Us() < limit && !HasStopped; AddedSteps++)
        {
            Machine.Step(Time.Max(Machine.NextWork, Now + 1.Us()));
        }
    }

    private void QueueSwitches(IEnumerable<JournalEntry> switches)
    {
        foreach (var entry in switches)
        {
            _inputs.Enqueue((StepPhase.Receive, entry));
        }
    }

    private void Queue(IEnumerable<JournalEntry> entries)
    {
        var phase = StepPhase.Receive;
        foreach (var recorded in entries)
        {
            var (kind, index) = (RecordingHeader.KindOf(recorded.Kind), recorded.Index);
            var isKnown = kind is null || _indexes.TryGetValue((kind, recorded.Index), out index);
            var entry = recorded with { Index = isKnown ? index : -1 };
            if (entry.Kind == EntryKind.Phase)
            {
                phase = (StepPhase)Math.Clamp(entry.Index, 0, (int)StepPhase.Between);
            }
            else if (entry.Kind is EntryKind.Pulse or EntryKind.RefusedPulse)
            {
                _pulses.Add(entry);
            }
            else if (entry.Kind is EntryKind.Board or EntryKind.Stopped || (entry.IsInput && isKnown))
            {
                _inputs.Enqueue((phase, entry));
            }
            else if (entry.IsInput && _start.NameOf(recorded) is { } name)
            {
                Missed?.Invoke(kind!, name);
            }
        }
    }

    private string? AnswerPulse(int coil)
    {
        var place = _pulses.FindIndex(pulse => pulse.Index == coil);
        var refusal = place < 0 ? null : _pulses[place].Text;
        _pulses.RemoveRange(Math.Max(0, place), place < 0 ? 0 : 1);
        return refusal;
    }

    private void Feed(JournalEntry entry)
    {
        switch (entry.Kind)
        {
            case EntryKind.Switch:
                Driver.SwitchRead(entry.Index, entry.IsOn);
                break;
            case EntryKind.SpareInput:
                Driver.SpareInputChanged(entry.Text ?? "", entry.IsOn);
                break;
            case EntryKind.Analog:
                Driver.AnalogRead(entry.Index, BitConverter.Int64BitsToDouble(entry.Value));
                break;
            case EntryKind.Counter:
                Driver.CounterAdvanced(entry.Index, int.CreateSaturating(entry.Value));
                break;
            case EntryKind.Selector when (ulong)entry.Value / 2 < (ulong)Machine.Selectors[entry.Index].Names.Count:
                Driver.SelectorRead(entry.Index, (int)entry.Value / 2, entry.Value % 2 == 1);
                break;
            case EntryKind.Board:
                FollowBoard(entry);
                break;
            case EntryKind.Report:
                Driver.Report((Severity)Math.Clamp(entry.Index, 0, (int)Severity.Error), entry.Text ?? "");
                break;
            case EntryKind.Prompt when !Machine.IsAtBench:
                Rules.Evaluate(entry.Text ?? "");
                break;
            case EntryKind.Reload:
                Rules.Load(_files);
                break;
            case EntryKind.Bench when entry.IsOn:
                (_bench ??= new Workbench(Machine, new BenchOptions { Rules = Rules })).Enter(stopGame: true);
                break;
            case EntryKind.Bench:
                _bench?.Leave();
                break;
            case var _ when entry.IsOperatorAction:
                Machine.Operator.Do(entry);
                break;
            case EntryKind.Stopped:
                HasStopped = true;
                Machine.Stop();
                break;
        }
    }

    /// <summary>A board that has been added or renamed since then comes up with the first of the recorded ones.</summary>
    private void FollowBoard(JournalEntry entry)
    {
        var boards = _newBoards.FindAll(board => entry.IsOn && !board.IsReady);
        boards.AddRange(entry.Index < 0 ? [] : [Machine.Boards[entry.Index]]);
        foreach (var board in boards)
        {
            board.IsReady = entry.IsOn;
            Driver.BoardChanged(board);
        }
    }
}
