using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation.Testing;

namespace Backbox.Controller.Simulation.Replaying;

/// <summary>Runs a test that <see cref="TestWriter"/> wrote. Its switches are read at the very step that it names.</summary>
internal sealed class RecordedTest : IRecordedPlayfield, IDisposable
{
    private const int MostLogLines = 20;

    /// <summary>How far a test may run past the end of its recording.</summary>
    private static readonly TimeSpan Patience = 600.Seconds();

    private readonly string _file;
    private readonly Playback _playback;
    private readonly int[] _pulses;
    private readonly bool[] _isHeld;
    private readonly List<JournalEntry> _switches = [];
    private readonly List<string> _log = [];
    private TimeSpan? _askedFor;
    private string? _failure;

    private RecordedTest(MachineConfig config, ScriptFiles files, string file, RecordedRun run)
    {
        (_file, _pulses, _isHeld) = (file, new int[config.Coils.Count], new bool[config.Coils.Count]);
        _playback = new Playback(config, files, run, this);
        _playback.Produced += Count;
        _playback.Machine.Log.Written += line => _log.Add($"{line.At.TotalSeconds,9:0.000}s {line.Message}");
        _playback.Rules.Failed += error => _failure ??= $"{error}";
    }

    public static IEnumerable<Func<TestResult>> JobsIn(MachineConfig config, ScriptFiles files, string file)
    {
        try
        {
            var run = TestAppendix.Read(file, files.Texts[file]);
            using var survey = new RecordedTest(config, files, file, run);
            var names = survey._playback.Begin() ? survey._playback.Rules.LoadTests(file) : null;
            var failure = survey.Result("");
            return names is null
                ? [() => failure]
                : names.Select<string, Func<TestResult>>(
                    (name, index) =>
                        () =>
                        {
                            using var test = new RecordedTest(config, files, file, run);
                            test.Play(index);
                            return test.Result(name);
                        }
                );
        }
        catch (RecordingException error)
        {
            return [() => new TestResult(file, "", error.Message, [])];
        }
    }

    public void PlayUntil(TimeSpan time) => _askedFor = time;

    public void SetSwitch(int index, bool active) => _switches.Add(JournalEntry.Of(_playback.Machine.Switches[index], active));

    public int PulsesOf(int coil) => _pulses[coil];

    public bool IsDriven(int coil) => _isHeld[coil];

    public void Dispose() => _playback.Dispose();

    private TestResult Result(string name) => new(_file, name, _failure, [.. _log.TakeLast(MostLogLines)]);

    private void Play(int index)
    {
        var rules = _playback.Rules;
        for (var hasBegun = !_playback.Begin(); !hasBegun && _playback.Upcoming is { } frame; _playback.PlayFrame())
        {
            hasBegun = frame.Has(EntryKind.TestBegins);
        }

        // What went wrong before the test began is not its business.
        (_failure, _askedFor) = (null, null);
        _log.Clear();
        Array.Clear(_pulses);
        var test = rules.LoadTests(_file)?.Count > index ? rules.RunTest(index) : null;
        var giveUpAt = Time.Never;
        while (test is { IsCompleted: false } && _failure is null)
        {
            (var asked, _askedFor) = (_askedFor, null);
            var time = asked ?? _playback.Now + 1.Ms();
            giveUpAt = Time.Min(giveUpAt, _playback.Upcoming is null ? _playback.Now + Patience : Time.Never);
            while (_playback.Upcoming?.At < time)
            {
                _playback.PlayFrame();
            }

            if (time > giveUpAt || (_playback.Upcoming is null && time > _playback.Now + Patience))
            {
                _failure =
                    $"{rules.PlaceOfTest()}: the test was still waiting here {Patience.Text()} after the end of its recording";
                return;
            }

            _playback.PlayUntil(time, [.. _switches]);
            _switches.Clear();
            if (asked is not null && !test.IsCompleted)
            {
                rules.ResumeTest();
            }
        }

        _failure ??=
            test is null ? $"{_file}: its tests did not load"
            : test.Result.IsError ? test.Result.Text
            : null;
    }

    private void Count(JournalEntry entry)
    {
        if (entry.Kind == EntryKind.Pulse)
        {
            _pulses[entry.Index]++;
        }
        else if (entry.Kind == EntryKind.Hold)
        {
            _isHeld[entry.Index] = entry.IsOn;
        }
    }
}
