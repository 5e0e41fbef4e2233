using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Engine.Recording;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Rules;

/// <summary>Runs a machine's Lua rules. Like the machine, it belongs to the loop's thread.</summary>
public sealed class RulesHost : IBenchRules, IDisposable
{
    private const long MostBytes = 32 * 1024 * 1024;

    private readonly Machine _machine;
    private readonly RulesOptions _options;
    private readonly ScriptLog _log;
    private readonly RulesClock _clock;
    private readonly Cues _cues;
    private readonly Alarm _memoryCheck;
    private readonly Dictionary<long, TaskCompletionSource<Evaluation>> _evaluations = [];
    private Interpreter? _rules;
    private long _evaluationsBegun;
    private bool _isPutAside;

    public RulesHost(Machine machine, RulesOptions options)
    {
        (_machine, _options, _log) = (machine, options, new ScriptLog(machine.Log, machine.Clock));
        (_clock, _cues) = (new RulesClock(machine), new Cues(machine.Events, machine.Clock));
        _memoryCheck = machine.Clock.CreateAlarm(CheckMemory);
        machine.SwitchChanged += OnSwitch;
        machine.Events.Raised += OnEvent;
    }

    /// <summary>Raised for every failure, even one that the log leaves out as a repeat.</summary>
    public event Action<ScriptError>? Failed
    {
        add => _log.Failed += value;
        remove => _log.Failed -= value;
    }

    /// <summary>The latest error at each of the last 50 places that had one, oldest first.</summary>
    public IReadOnlyList<ScriptError> RecentErrors => _log.Recent;

    /// <summary>The files that it was last asked to load, whether or not they were sound.</summary>
    public ScriptFiles Files { get; private set; } = ScriptFiles.None;

    /// <summary>In the order in which they started.</summary>
    public IReadOnlyList<RunningMode> RunningModes =>
        [.. Rows(_rules?.Look("running_modes")).Select(row => new RunningMode((string)row[0]!, (int)(long)row[1]!))];

    /// <summary>What <c>display</c> and <c>sound</c> have begun and not yet ended, oldest first.</summary>
    public IReadOnlyList<Cue> Cues => _cues.Current;

    /// <summary>What Lua has allocated, garbage included.</summary>
    public long BytesInUse => _rules?.Lua.Meter.BytesInUse ?? 0;

    /// <summary>All that scripts are offered: members with their kinds, and globals with none.</summary>
    internal IEnumerable<(string Kind, string Name)> ApiNames =>
        Rows(Rules.Call("api_names")).Select(row => ((string)row[0]!, (string)row[1]!));

    /// <summary>The same with where each function is defined, for an editor.</summary>
    internal IEnumerable<List<object?>> Outline => Rows(Rules.Call("outline"));

    private Interpreter Rules =>
        _rules ?? (Swap(ScriptFiles.None) ? _rules! : throw new InvalidOperationException("Empty rules did not load."));

    /// <summary>Reads the files under <c>rules/</c> and runs <c>main.lua</c>, if there is one.</summary>
    public bool Load() => Load(ScriptFiles.Read(_machine.Config.Folder, ScriptFiles.RulesFolder));

    /// <summary>
    /// Swaps these rules for the ones that are running. If they fail, it logs why and returns false, and nothing has changed.
    /// While the bench has the machine, they are only kept for when it is left.
    /// </summary>
    public bool Load(ScriptFiles files)
    {
        Files = files;
        var isReload = _rules is not null;
        var isSound = _isPutAside || Swap(files);
        if (isSound && isReload)
        {
            _machine.Journal.Note(EntryKind.Reload, value: RecordingHeader.Hash(files.Texts));
        }

        return isSound;
    }

    /// <summary>
    /// Reloads the rules whenever a file under <c>rules/</c> is saved, until the result is disposed of. The files are read and
    /// checked on another thread, and reach the loop through the machine's mailbox.
    /// </summary>
    public IDisposable Watch() => new RulesWatcher(_machine.Config.Folder, Files, files =>
        {
            var problems = new Problems();
            RulesChecker.Check(_machine.Config, files, problems);
            List<Problem> errors = [.. problems.All.Where(problem => problem.Severity == Severity.Error)];
            return _machine.Mailbox.TryPost(() =>
            {
                foreach (var doubt in (errors.Count > 0 ? Refuse(errors) : Load(files)) ? problems.All : [])
                {
                    _log.Warn(doubt.Place.File, doubt.Place.Line, doubt.Message);
                }
            });
        });

    /// <summary>A copy of what the rules keep in a player's table, as bools, numbers, strings, lists and dictionaries.</summary>
    /// <param name="number">From 1.</param>
    public IReadOnlyDictionary<string, object?> PlayerData(int number) =>
        _rules?.Look("player_data", number) as IReadOnlyDictionary<string, object?> ?? new Dictionary<string, object?>();

    /// <summary>
    /// A small step of Lua's collector, for when the loop has time to spare. Without it, Lua collects as it runs.
    /// </summary>
    public void CollectInSlack() => _rules?.CollectALittle();

    /// <summary>Runs a line among the rules' globals. The task is complete on return, unless the line waits.</summary>
    public Task<Evaluation> Evaluate(string line)
    {
        _machine.Journal.Note(EntryKind.Prompt, text: line);
        return Ask("evaluate", line);
    }

    /// <summary>
    /// Runs the top level of a test file, and returns the names of its tests, or null after an error. The file must be among
    /// those loaded, and <see cref="RulesOptions.Playfield"/> must be given.
    /// </summary>
    public IReadOnlyList<string>? LoadTests(string file) =>
        (Rules.Call("load_tests", file) as List<object?>)?.Cast<string>().ToList();

    /// <param name="index">Its place among the names from <see cref="LoadTests"/>.</param>
    public Task<Evaluation> RunTest(int index) => Ask("run_test", index + 1);

    /// <summary>Lets a recorded test go on, once its <see cref="IRecordedPlayfield"/> has played as far as it asked.</summary>
    public void ResumeTest() => Rules.Call("resume_test");

    /// <summary>Where the running test is waiting, as <c>file:line</c>.</summary>
    public string PlaceOfTest() => (string)Rules.Call("place_of_test")!;

    public void Dispose()
    {
        _machine.SwitchChanged -= OnSwitch;
        _machine.Events.Raised -= OnEvent;
        _clock.Dispose();
        Unload(null);
    }

    void IBenchRules.Clear()
    {
        _isPutAside = true;
        Unload(null);
    }

    void IBenchRules.Restore()
    {
        _isPutAside = false;
        Unload(null);
        Swap(Files);
    }

    Func<(bool IsError, string Text)?> IBenchRules.Evaluate(string line)
    {
        var answer = Evaluate(line);
        return () => answer.IsCompleted ? (answer.Result.IsError, answer.Result.Text) : null;
    }

    private static IEnumerable<List<object?>> Rows(object? table) => (table as List<object?> ?? []).Cast<List<object?>>();

    private bool Swap(ScriptFiles files)
    {
        var hasMain = files.Texts.ContainsKey(ScriptFiles.Main);
        var (file, fault) = files.Faults.FirstOrDefault(fault => fault.Key is ScriptFiles.Main or ScriptFiles.RulesFolder);
        if (fault is not null || (!hasMain && _rules?.Files.Texts.ContainsKey(ScriptFiles.Main) == true))
        {
            var message = $"it {fault ?? "has gone; to run with no rules, leave an empty file"}";
            return Refuse([new Problem(Severity.Error, new Place(file ?? ScriptFiles.Main, 0, 0), message)]);
        }

        var next = new Interpreter(_machine, files, _log, _clock, _cues, _options);
        _log.RepeatsErrors = true;
        var isSound = next.Call("load", hasMain, _rules?.Call("pack")) is true;
        _log.RepeatsErrors = false;
        if (!isSound)
        {
            next.Dispose();
            return Refuse([]);
        }

        // The new rules take hold before the old ones let go, so that what both want on never drops.
        next.IsCommitted = true;
        var isReload = _rules is not null;
        Unload(next.Call("commit"));
        _rules = next;
        next.Returned += AfterCall;
        if (isReload)
        {
            _machine.Log.Info("the rules were reloaded");
        }

        return true;
    }

    private Task<Evaluation> Ask(string entry, object question)
    {
        var (rules, answer) = (Rules, new TaskCompletionSource<Evaluation>(TaskCreationOptions.RunContinuationsAsynchronously));
        _evaluations[++_evaluationsBegun] = answer;
        rules.Call(entry, _evaluationsBegun, question);
        return answer.Task;
    }

    private bool Refuse(List<Problem> errors)
    {
        _log.RepeatsErrors = true;
        errors.ForEach(error => _log.Fail(error.Place.File, error.Place.Line, error.Message));
        _log.RepeatsErrors = false;
        if (_rules is not null)
        {
            _machine.Log.Warning("the rules were not reloaded, and the old ones are still running");
        }

        return false;
    }

    private void OnSwitch(Switch changed) => _rules?.Switched(changed);

    private void OnEvent(MachineEvent raised) => _rules?.Raise(raised);

    /// <param name="kept">What the next rules want on too, such as a held coil.</param>
    private void Unload(object? kept)
    {
        (var old, _rules) = (_rules, null);
        old?.Call("unload", kept);
        old?.Dispose();
        _memoryCheck.Cancel();
        foreach (var waiting in _evaluations.Values)
        {
            waiting.SetResult(new Evaluation(true, "the rules were unloaded while this line was waiting"));
        }

        _evaluations.Clear();
    }

    private void AfterCall()
    {
        while (_rules is not null && _rules.Answers.TryDequeue(out var answer))
        {
            _evaluations.Remove(answer.Number, out var waiting);
            waiting?.SetResult(answer.Evaluation);
        }

        if (BytesInUse > MostBytes && !_memoryCheck.IsSet)
        {
            _memoryCheck.SetAfter(TimeSpan.Zero);
        }
    }

    /// <summary>Rules that have filled their memory could do nothing more, so they start afresh.</summary>
    private void CheckMemory()
    {
        var rules = Rules;
        rules.Call("collect_all");
        if (BytesInUse > MostBytes * 3 / 4)
        {
            rules.Call(
                "blame",
                $"the rules have filled their {MostBytes >> 20} MB of memory, so they were restarted; "
                    + "look for a table or string that only grows"
            );
            if (!Swap(rules.Files))
            {
                Unload(null);
            }
        }

        _memoryCheck.Cancel();
    }
}

public sealed record RunningMode(string Name, int Priority);
