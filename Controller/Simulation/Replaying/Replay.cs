using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Rules;

namespace Backbox.Controller.Simulation.Replaying;

public sealed record StoryLine(TimeSpan At, string Text);

/// <param name="Difference">The first, or null if there is none.</param>
/// <param name="Agreed">How many changes of coils and scores were the same, up to the difference.</param>
/// <param name="AddedSteps">Steps for timers that the recording did not have.</param>
/// <param name="Caveats">Why the replay may differ, or be less than the whole run.</param>
public sealed record ReplayResult(Difference? Difference, int Agreed, long AddedSteps, IReadOnlyList<string> Caveats);

/// <summary>
/// Plays a recording through today's rules in virtual time, and holds the coils and scores against the recorded ones.
/// </summary>
public sealed class Replay
{
    /// <summary>A timer of edited rules may ring in a step of its own, or with a recorded step that is a little later.</summary>
    private static readonly TimeSpan EditedTolerance = 2 * Recorder.UsualLateness;

    private readonly RecordedRun _run;
    private readonly Stretch _stretch;
    private readonly Playback _playback;
    private readonly Comparison _comparison;
    private readonly Action<StoryLine> _tell;
    private readonly uint _rulesHash;
    private readonly List<string> _caveats = [];
    private bool _isBenchInvolved;

    private Replay(Playback playback, uint rulesHash, RecordedRun run, Stretch stretch, bool isDetailed, Action<StoryLine> tell)
    {
        (_playback, _rulesHash, _run, _stretch, _tell) = (playback, rulesHash, run, stretch, tell);
        var isConfigEdited = RecordingHeader.Hash(playback.Machine.Config.Sources) != run.Start.ConfigHash;
        Warn(
            run.Start.Program != RecordingHeader.ThisProgram,
            $"it was recorded by Backbox {run.Start.Program}, and this is {RecordingHeader.ThisProgram}"
        );
        Warn(isConfigEdited, "machine.yaml has changed since the recording");
        Warn(rulesHash != run.Start.RulesHash, "the rules have changed since the recording began");
        Warn(
            run.Start.Part > 1,
            $"the run's parts before part {run.Start.Part} are gone or cut short, "
                + "so the replay starts from a snapshot: Lua's globals and random numbers may differ"
        );
        _comparison = new Comparison(_caveats.Count > 0 ? EditedTolerance : TimeSpan.Zero);
        _ = new Story(playback.Machine, run, isDetailed, Tell);
        playback.Missed += (kind, name) =>
            Warn(true, $"machine.yaml no longer has {kind} \"{name}\", so what it did is left out");
        playback.Produced += entry =>
        {
            if (IsCompared(playback.Now) && !playback.HasStopped)
            {
                var outcome = Outcome.Of(playback.Now, entry, playback.Names);
                _comparison.AddReplayed(outcome);
                if (isDetailed)
                {
                    Tell($"  {outcome}");
                }
            }
        };
    }

    /// <param name="isDetailed">Tells of every switch, coil and score too.</param>
    public static ReplayResult Run(
        MachineConfig config,
        RecordedRun run,
        Stretch stretch,
        Action<StoryLine> tell,
        bool isDetailed = false
    )
    {
        var files = ScriptFiles.Read(config.Folder, ScriptFiles.RulesFolder);
        using var playback = new Playback(config, files, run);
        var replay = new Replay(playback, RecordingHeader.Hash(files.Texts), run, stretch, isDetailed, tell);
        return playback.Begin()
            ? replay.Play()
            : throw new RecordingException($"the rules do not load: {playback.Rules.RecentErrors[^1]}");
    }

    private ReplayResult Play()
    {
        while (_playback.Upcoming is { } frame && frame.At <= _stretch.To)
        {
            _playback.Approach();
            _isBenchInvolved = _playback.Machine.IsAtBench || frame.Has(EntryKind.Bench);
            frame.Entries.ForEach(entry => Follow(frame.At, entry));
            _playback.PlayFrame();
            _isBenchInvolved = _playback.Machine.IsAtBench;
            _comparison.Settle(frame.At);
        }

        _comparison.Settle(Time.Never);
        var ending = _playback.Upcoming is null ? _run.Ending : EntryKind.Stopped;
        Warn(
            ending is null,
            "the recording ends without a stop: Backbox is still running, or the power went, or the disk was full"
        );
        Warn(ending is EntryKind.Gap, "the recording ends at a gap, where the disk was too slow");
        return new ReplayResult(_comparison.First, _comparison.Agreed, _playback.AddedSteps, _caveats);
    }

    private void Follow(TimeSpan at, JournalEntry entry)
    {
        if (entry.IsOutput && IsCompared(at))
        {
            _comparison.AddRecorded(Outcome.Of(at, entry, _run.Start.Names));
        }

        if (Story.Describe(entry, _run.Start) is { } words && at >= _stretch.From)
        {
            _tell(new StoryLine(at, words));
        }

        Warn(
            entry.Kind == EntryKind.Interference,
            "the run was interfered with in a way that was not recorded, so the replay may differ from there on"
        );
        Warn(
            entry.Kind == EntryKind.Bench,
            "the bench was used; coils are not compared while it was, and what it did to them is not replayed"
        );
        Warn(entry.Kind == EntryKind.Reload && entry.Value != _rulesHash, "rules other than today's were loaded during the run");
    }

    private bool IsCompared(TimeSpan at) => at >= _stretch.From && !_isBenchInvolved;

    private void Tell(string text)
    {
        if (_playback.Now >= _stretch.From)
        {
            _tell(new StoryLine(_playback.Now, text));
        }
    }

    private void Warn(bool condition, string caveat)
    {
        if (condition && !_caveats.Contains(caveat))
        {
            _caveats.Add(caveat);
        }
    }
}
