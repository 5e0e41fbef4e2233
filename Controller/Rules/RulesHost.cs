using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;

namespace Backbox.Controller.Rules;

/// <summary>Runs a machine's Lua rules. Like the machine, it belongs to the loop's thread.</summary>
public sealed class RulesHost : IDisposable
{
    private const long MostBytes = 32 * 1024 * 1024;

    private readonly Machine _machine;
    private readonly RulesOptions _options;
    private readonly ScriptLog _log;
    private readonly Alarm _memoryCheck;
    private readonly Dictionary<long, TaskCompletionSource<Evaluation>> _evaluations = [];
    private Interpreter? _rules;
    private long _evaluationsBegun;

    public RulesHost(Machine machine, RulesOptions options)
    {
        (_machine, _options, _log) = (machine, options, new ScriptLog(machine.Log, machine.Clock));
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

    /// <summary>What Lua has allocated, garbage included.</summary>
    public long BytesInUse => _rules?.Lua.Meter.BytesInUse ?? 0;

    private Interpreter Rules => _rules ?? (Load(ScriptFiles.None) ? _rules! : throw new InvalidOperationException("Empty rules did not load."));

    /// <summary>Reads the files under <c>rules/</c> and runs <c>main.lua</c>, if there is one.</summary>
    public bool Load() => Load(ScriptFiles.Read(_machine.Config.Folder, ScriptFiles.RulesFolder));

    /// <summary>
    /// Swaps these rules for the ones that are running. If they fail, it logs why and returns false, and nothing has changed.
    /// </summary>
    public bool Load(ScriptFiles files)
    {
        if (files.Faults.FirstOrDefault(fault => fault.Key is ScriptFiles.Main or ScriptFiles.RulesFolder) is ({ } file, var reason))
        {
            _log.Fail(file, 0, $"it {reason}");
            return false;
        }

        var next = new Interpreter(_machine, files, _log, _options);
        if (next.Call("load", files.Texts.ContainsKey(ScriptFiles.Main)) is not true)
        {
            next.Dispose();
            return false;
        }

        Unload(next.Call("held_coils"));
        _rules = next;
        next.Returned += AfterCall;
        next.Call("commit");
        return true;
    }

    /// <summary>A small step of Lua's collector, for when the loop has time to spare. Without it, Lua collects as it runs.</summary>
    public void CollectInSlack() => _rules?.CollectALittle();

    /// <summary>Runs a line among the rules' globals. The task is complete on return, unless the line waits.</summary>
    public Task<Evaluation> Evaluate(string line)
    {
        var (rules, answer) = (Rules, new TaskCompletionSource<Evaluation>(TaskCreationOptions.RunContinuationsAsynchronously));
        _evaluations[++_evaluationsBegun] = answer;
        rules.Call("evaluate", _evaluationsBegun, line);
        return answer.Task;
    }

    public void Dispose()
    {
        _machine.SwitchChanged -= OnSwitch;
        _machine.Events.Raised -= OnEvent;
        Unload(null);
    }

    private void OnSwitch(Switch changed) => _rules?.Switched(changed);

    private void OnEvent(MachineEvent raised) => _rules?.Raise(raised);

    /// <param name="keptCoils">The names of coils that the next rules hold too, and so need not drop.</param>
    private void Unload(object? keptCoils)
    {
        (var old, _rules) = (_rules, null);
        old?.Call("unload", keptCoils);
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
            rules.Call("blame", $"the rules have filled their {MostBytes >> 20} MB of memory, so they were restarted; look for a table or string that only grows");
            Unload(null);
            Load(rules.Files);
        }

        _memoryCheck.Cancel();
    }
}
