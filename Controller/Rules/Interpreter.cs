using System.Collections.Concurrent;
using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Rules.Bindings;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules;

/// <summary>One version of the rules in a Lua state of its own. <c>Lua/boot.lua</c> is the other side of each call.</summary>
internal sealed class Interpreter : IDisposable
{
    /// <summary>
    /// In instructions. It is high enough that scripts cannot post events faster than the machine delivers them.
    /// </summary>
    private const int RequestCost = 4000;

    private static readonly ConcurrentDictionary<string, string> Modules = [];

    private readonly Dictionary<string, int> _entries = [];
    private readonly List<Action> _cleanUps = [];
    private readonly int _entryTable;
    private long _bytesAfterCollection;
    private bool _isCollecting;

    public Interpreter(Machine machine, ScriptFiles files, ScriptLog log, RulesClock clock, Cues cues, RulesOptions options)
    {
        (Machine, Files, Log, Clock, Cues) = (machine, files, log, clock, cues);
        Lua.OpenLibraries();
        PushModule(Lua.Stack, "boot");
        Lua.PushTable();
        Bind("module", lua => PushModule(lua, lua.Text(1)));
        RuntimeBindings.Bind(this);
        DeviceKinds.Bind(this);
        GameBindings.Bind(this);
        SettingBindings.Bind(this);
        if (options.Playfield is { } playfield)
        {
            TestBindings.Bind(this, playfield);
        }
        else if (options.Recording is { } recording)
        {
            TestBindings.Bind(this, recording);
        }

        Lua.Stack.Push(options.Seed);
        if (Lua.Call(2, 1) is { } error)
        {
            throw new InvalidOperationException($"The Lua runtime did not start: {error}");
        }

        _entryTable = Lua.Keep();
    }

    /// <summary>A call into Lua has returned.</summary>
    public event Action? Returned;

    public Machine Machine { get; }

    public ScriptFiles Files { get; }

    public ScriptLog Log { get; }

    public RulesClock Clock { get; }

    public Cues Cues { get; }

    /// <summary>It loaded without error, and took over the machine.</summary>
    public bool IsCommitted { get; set; }

    public LuaState Lua { get; } = new();

    /// <summary>Lines from a prompt that have run to their end.</summary>
    public Queue<(long Number, Evaluation Evaluation)> Answers { get; } = new();

    public static IEnumerable<string> ModuleNames =>
        typeof(Interpreter).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal);

    public static string SourceOf(string module) => Modules.GetOrAdd(module, static name =>
        {
            using var reader = new StreamReader(
                typeof(Interpreter).Assembly.GetManifestResourceStream(name)
                    ?? throw new InvalidOperationException($"There is no Lua module {name}.")
            );
            return reader.ReadToEnd();
        });

    /// <summary>Adds a function to the runtime's <c>native</c> table. Only while the interpreter is being made.</summary>
    public void Bind(string name, Callback callback) => Lua.SetCallback(name, callback);

    /// <summary>Binds a function that returns nothing.</summary>
    public void BindAction(string name, Action<LuaStack> action) => Bind(name, lua =>
        {
            action(lua);
            return 0;
        });

    /// <summary>Binds a function that returns null or a refusal, and may post events.</summary>
    public void BindRequest(string name, Func<LuaStack, string?> request) => Bind(name, lua =>
        {
            Lua.Meter.Spend(RequestCost);
            return lua.Push(request(lua));
        });

    /// <summary>Pushes nil and the reason for a failure. Finding the words is slow, so a loop must pay for it.</summary>
    public int PushFault(LuaStack lua, string fault)
    {
        Lua.Meter.Spend(RequestCost);
        return lua.PushNil() + lua.Push(fault);
    }

    /// <summary>Pushes null, or the reason for a refusal, at the same price.</summary>
    public int PushRefusal(LuaStack lua, string? refusal)
    {
        Lua.Meter.Spend(refusal is null ? 0 : RequestCost / 4);
        return lua.Push(refusal);
    }

    public void OnDispose(Action cleanUp) => _cleanUps.Add(cleanUp);

    public void Switched(Switch changed)
    {
        var lua = Begin("switched");
        Finish(lua.Push(changed.Index) + lua.Push(changed.IsActive));
    }

    /// <summary>Tells an entry of the runtime about a device, and allocates nothing.</summary>
    public void Notify(string entry, int index, int amount)
    {
        var lua = Begin(entry);
        Finish(lua.Push(index) + lua.Push(amount));
    }

    public void Raise(MachineEvent raised)
    {
        var lua = Begin("raise");
        var count = lua.Push(raised.Name);
        for (var i = 0; i < raised.Arguments.Count; i++)
        {
            count += lua.PushValue(raised.Arguments[i]);
        }

        Finish(count);
    }

    /// <summary>Calls an entry of the runtime, and returns a copy of its result.</summary>
    public object? Call(string entry, params ReadOnlySpan<object?> arguments)
    {
        var lua = Begin(entry);
        foreach (var argument in arguments)
        {
            lua.PushValue(argument);
        }

        return Finish(arguments.Length);
    }

    /// <summary>A call that only reads. It takes nothing from the step's budget, or an open page could put off a timer.</summary>
    public object? Look(string entry, params ReadOnlySpan<object?> arguments)
    {
        var work = Lua.Meter.Work;
        var result = Call(entry, arguments);
        Lua.Meter.Work = work;
        return result;
    }

    /// <summary>Starts a cycle well before Lua would by itself, so that Lua seldom has to in the middle of a handler.</summary>
    public void CollectALittle()
    {
        if (_isCollecting || Lua.Meter.BytesInUse > _bytesAfterCollection + (_bytesAfterCollection / 4))
        {
            var lua = Begin("collect");
            _isCollecting = Lua.Call(0, 1) is null && !lua.Boolean(-1);
            lua.Top = 0;
            _bytesAfterCollection = Lua.Meter.BytesInUse;
        }
    }

    public void Dispose()
    {
        _cleanUps.ForEach(cleanUp => cleanUp());
        _cleanUps.Clear();
        Lua.Dispose();
    }

    /// <summary>
    /// The mark tells the budget's hook whether it may stop a script in the middle of this code: only at a plus.
    /// </summary>
    private static int PushModule(LuaStack lua, string name)
    {
        var text = SourceOf(name);
        var mark = name.Split('.')[0] is "sandbox" or "library" or "testing" ? '+' : ':';
        return lua.TryCompile(text, $"=backbox{mark}{name}") ? 1 : throw new InvalidOperationException(lua.Text(-1));
    }

    private LuaStack Begin(string entry)
    {
        if (!_entries.TryGetValue(entry, out var function))
        {
            Lua.PushKept(_entryTable);
            Lua.Stack.Descend(entry);
            _entries[entry] = function = Lua.Keep();
        }

        Lua.PushKept(function);
        return Lua.Stack;
    }

    private object? Finish(int arguments)
    {
        object? result = null;
        if (Lua.Call(arguments, 1) is { } error)
        {
            Log.Fail(ScriptFiles.Main, 0, error);
        }
        else
        {
            result = Lua.Stack.IsNil(-1) ? null : Lua.Stack.Value(-1);
            Lua.Stack.Pop();
        }

        Returned?.Invoke();
        return result;
    }
}
