using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Engine.Recording;

/// <summary>
/// The flight recorder. It keeps each step in which something came in or an alarm rang; the others change nothing. Make it
/// before the machine's first step, and dispose of it after the last.
/// </summary>
public sealed class Recorder : IJournalListener, IDisposable
{
    /// <summary>A step that is no later than this goes unremarked.</summary>
    public static readonly TimeSpan UsualLateness = 5.Ms();

    private static readonly TimeSpan RetryTime = 60.Seconds();

    private readonly Machine _machine;
    private readonly RecordingWriter _writer;
    private readonly string _slowDisk;
    private RecordingHeader _header;
    private uint _rulesHash;
    private StepPhase _phase = StepPhase.Between;
    private StepPhase _writtenPhase;
    private TimeSpan _due;
    private TimeSpan _lastStep;
    private bool _isStepWritten = true;
    private bool _hadEventsBeforeMail;
    private bool _didMailDrive;
    private bool _isMailExplained;
    private bool _isGameOn;
    private bool _isInGap;
    private bool _wasEverReady;
    private bool _hasEnded;
    private int _warnings;

    public Recorder(Machine machine, RecorderOptions options)
    {
        (_machine, _rulesHash) = (machine, RecordingHeader.Hash(options.Rules));
        _slowDisk = $"the recording has a gap, since the disk under {options.Folder} is too slow";
        _header = new RecordingHeader
        {
            Run = Random.Shared.NextInt64(),
            WallClock = DateTimeOffset.Now,
            Seed = options.Seed,
            ConfigHash = RecordingHeader.Hash(machine.Config.Sources),
            RulesHash = _rulesHash,
            Names = RecordingHeader.NamesIn(machine),
            Stored = machine.Data.Snapshot(),
        };
        _writer = new RecordingWriter(options, _header, WarnOnce);
        machine.Journal.Listener = this;
        machine.Events.Raised += MarkGames;
    }

    public void Dispose()
    {
        if (_machine.Journal.Listener == this)
        {
            Note(new JournalEntry(EntryKind.Stopped));
            _machine.Journal.Listener = null;
            _machine.Events.Raised -= MarkGames;
            _writer.Dispose();
        }
    }

    public void Enter(StepPhase phase)
    {
        switch (phase)
        {
            case StepPhase.Receive:
                _due = Time.Min(_machine.NextWork, _machine.Events.IsEmpty ? Time.Never : _lastStep + 1.Ms());
                (_isStepWritten, _writtenPhase, _lastStep) = (false, phase, _machine.Clock.Now);
                break;
            case StepPhase.Mail:
                (_hadEventsBeforeMail, _didMailDrive, _isMailExplained) = (!_machine.Events.IsEmpty, false, _machine.IsAtBench);
                break;
            case StepPhase.Events
                when !_isMailExplained && (_didMailDrive || (!_hadEventsBeforeMail && !_machine.Events.IsEmpty)):
                Note(new JournalEntry(EntryKind.Interference));
                break;
            case StepPhase.Events when !_machine.Events.IsEmpty:
            case StepPhase.Alarms:
                WriteStep();
                break;
            case StepPhase.Between when _isStepWritten && !_hasEnded:
                BeginPartIfDue();
                Publish();
                break;
        }

        _phase = phase;
    }

    public void Note(in JournalEntry entry)
    {
        WriteStep();
        if (_phase != _writtenPhase && (entry.IsInput || entry.Kind == EntryKind.Stopped))
        {
            Add(new JournalEntry(EntryKind.Phase, (int)(_writtenPhase = _phase)));
        }

        Add(entry);
        _didMailDrive |= entry.IsOutput;
        _isMailExplained |= entry.IsInput;
        _rulesHash = entry.Kind == EntryKind.Reload ? (uint)entry.Value : _rulesHash;
        if (entry.Kind == EntryKind.Stopped)
        {
            _hasEnded = true;
            Publish();
        }
    }

    /// <summary>A run that never reaches its boards must not leave the newest recording an empty one.</summary>
    private void Publish()
    {
        _wasEverReady |= _machine.IsReady;
        if (_wasEverReady)
        {
            _writer.Publish();
        }
    }

    private void WriteStep()
    {
        if (!_isStepWritten)
        {
            _isStepWritten = true;
            Add(new JournalEntry(EntryKind.Step, Value: _machine.Clock.Now.Ticks));
            if (_machine.Clock.Now - _due is var lateness && lateness > UsualLateness)
            {
                Add(new JournalEntry(EntryKind.Late, Value: lateness.Ticks));
            }
        }
    }

    private bool Add(in JournalEntry entry)
    {
        if (!_isInGap && !_hasEnded && !_writer.TryAdd(entry))
        {
            _isInGap = true;
            WarnOnce(_slowDisk);
        }

        return !_isInGap;
    }

    /// <summary>A part that begins between games can be replayed when those before it are gone.</summary>
    private void BeginPartIfDue()
    {
        var (part, isPlaying) = (_header.Part, _isGameOn || RecordingHeader.IsPlaying(_machine));
        var isDue =
            _isInGap ? !isPlaying && _writer.HasCaughtUp
            : _writer.BrokenPart == part ? !isPlaying && _machine.Clock.Now - _header.At >= RetryTime
            : isPlaying ? _writer.OverfullPart == part
            : _writer.FullPart == part || _header.IsMidGame;
        if (isDue && (_isInGap || Add(new JournalEntry(EntryKind.Continued))))
        {
            (_header, _isInGap, _writtenPhase) = (_header.Next(_machine, _rulesHash), false, StepPhase.Receive);
            _writer.BeginPart(_header);
        }
    }

    private void MarkGames(MachineEvent raised)
    {
        if (raised.Name == "game_started" || (raised.Name == "attract_started" && _isGameOn))
        {
            _isGameOn = raised.Name == "game_started";
            Note(new JournalEntry(_isGameOn ? EntryKind.GameBegan : EntryKind.GameOver, _machine.Game!.Number));
        }
    }

    private void WarnOnce(string message)
    {
        if (Interlocked.Exchange(ref _warnings, 1) == 0)
        {
            _machine.Mailbox.TryPost(() => _machine.Log.Warning(message));
        }
    }
}
