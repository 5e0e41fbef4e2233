using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules.Checking;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>What the Lua runtime needs of its host: time, budgets, files and the log.</summary>
internal static class RuntimeBindings
{
    /// <summary>No run begins in a step that has done this many instructions, so that a poll is never far off.</summary>
    private const int WorkPerStep = 250_000;

    /// <summary>What a line of the log costs, in instructions.</summary>
    private const int LineCost = 200;

    /// <summary>
    /// The globals that a script may not assign to. No release may add to them: a builder's own could have the name.
    /// </summary>
    public static readonly string[] ReservedGlobals =
    [
        "switch",
        "coil",
        "light",
        "flipper",
        "autofire",
        "ball_device",
        "output",
        "analog",
        "counter",
        "selector",
        "servo",
        "wait",
        "wait_for",
        "after",
        "every",
        "on",
        "emit",
        "score",
        "player",
        "game",
        "mode",
        "display",
        "sound",
        "log",
    ];

    public static string ExplainReserved(string name) =>
        $"\"{name}\" is part of Backbox and cannot be assigned to; choose another name, or declare it with \"local\"";

    public static void Bind(Interpreter rules)
    {
        BindTime(rules);
        BindBudget(rules);
        BindLog(rules);
        BindCues(rules);
        rules.Bind("serial", lua => lua.Push(lua.SerialOf(1)));
        rules.Bind("reserved", lua => lua.PushValue(ReservedGlobals.ToDictionary(name => name, ExplainReserved)));
        rules.Bind("find_script", lua =>
            rules.Files.ExplainMissing(lua.Text(1)) is { } fault
                ? rules.PushFault(lua, fault)
                : lua.Push(ScriptFiles.FileOf(lua.Text(1)))
        );
        rules.Bind("read_script", lua => lua.Push(rules.Files.Texts[lua.Text(1)]));
        rules.Bind("explain_syntax", lua =>
        {
            using var scratch = new LuaState();
            var problem = SyntaxChecker.Check(scratch, lua.Text(1), rules.Files.Texts[lua.Text(1)]);
            return lua.Push(problem is null ? null : $"{problem.Place.File}:{problem.Place.Line}: {problem.Message}");
        });
        rules.Bind("suggest", lua =>
        {
            var known = (lua.Value(2) as List<object?> ?? []).OfType<string>().ToList();
            rules.Lua.Meter.Spend((known.Count + 10) * 100);
            return lua.Push(Spelling.Suggest(lua.Text(1), known));
        });
        rules.BindAction("answer", lua => rules.Answers.Enqueue((lua.Integer(1), new Evaluation(lua.Boolean(2), lua.Text(3)))));
    }

    private static void BindTime(Interpreter rules)
    {
        var (clock, due) = (rules.Clock, Time.Never);
        var alarm = rules.Machine.Clock.CreateAlarm(() => rules.Call("ring"));
        void SetAlarm() => alarm.SetAt(clock.OnMachineClock(due));

        clock.Changed += SetAlarm;
        rules.OnDispose(() => clock.Changed -= SetAlarm);
        rules.OnDispose(alarm.Cancel);
        rules.Bind("now", lua => lua.Push(clock.Now));
        rules.BindAction("set_alarm", lua =>
        {
            due = lua.IsNil(1) ? Time.Never : lua.Time(1);
            SetAlarm();
        });
    }

    private static void BindCues(Interpreter rules)
    {
        rules.Bind("cue_number", lua => lua.Push(rules.Cues.NextNumber()));
        rules.BindAction("cue_end", lua => rules.Cues.End(lua.Text(1), lua.Integer(2), lua.Boolean(3)));
        rules.BindRequest("cue_begin", lua =>
        {
            rules.Cues.Begin(lua.Text(1), (IReadOnlyDictionary<string, object?>)lua.Value(2)!);
            return null;
        });
    }

    private static void BindBudget(Interpreter rules)
    {
        var (state, clock, step) = (rules.Lua, rules.Machine.Clock, Time.LongAgo);
        rules.BindAction("begin_run", lua => state.BeginRun(lua.Integer(1), lua.Integer(2)));
        rules.Bind("spend", lua =>
        {
            state.Meter.Spend((long)lua.Number(1));
            return state.Meter.Overrun == Overrun.None ? 0 : lua.Push((long)state.Meter.Overrun);
        });
        rules.Bind("step_is_full", lua =>
        {
            (state.Meter.Work, step) = (clock.Now == step ? state.Meter.Work : 0, clock.Now);
            return lua.Push(state.Meter.Work >= WorkPerStep);
        });
    }

    private static void BindLog(Interpreter rules)
    {
        BindLine("say", lua => rules.Log.Say(lua.Text(1)));
        BindLine("warn", lua => rules.Log.Warn(FileAt(lua), lua.Index(2), lua.Text(3)));
        BindLine("report", lua => rules.Log.Fail(FileAt(lua), lua.Index(2), lua.Text(3)));

        void BindLine(string name, Action<LuaStack> write) => rules.BindAction(name, lua =>
            {
                rules.Lua.Meter.Spend(LineCost + lua.Bytes(lua.Top).Length);
                write(lua);
            });

        // Lua cuts the start off a long file name.
        string FileAt(LuaStack lua) =>
            lua.Text(1) is ['.', '.', '.', .. var end]
                ? rules.Files.Texts.Keys.FirstOrDefault(file => file.EndsWith(end, StringComparison.Ordinal)) ?? end
                : lua.Text(1);
    }
}
