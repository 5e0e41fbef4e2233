using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>The devices that sit on general-purpose I/O boxes.</summary>
internal static class AuxiliaryBindings
{
    public static IEnumerable<DeviceKind> Kinds =>
        [
            new("output", machine => machine.Outputs, BindOutputs),
            new("analog", machine => machine.Analogs, BindAnalogs),
            new("counter", machine => machine.Counters, BindCounters),
            new("selector", machine => machine.Selectors, BindSelectors),
        ];

    /// <summary>What <c>Lua/testing/auxiliary.lua</c> needs.</summary>
    public static void BindTests(Interpreter rules, ITestPlayfield playfield)
    {
        var machine = rules.Machine;
        rules.Bind("test_output_level", lua => lua.Push(playfield.Pin<IOutputPin>(lua.Index(1)).Level));
        rules.Bind("test_selector_input", lua => lua.Push(playfield.Pin<ISelectorPin>(lua.Index(1)).Input));
        rules.Bind("test_boards", lua => lua.PushValue(machine.Boards.Select(board => board.Name)));
        rules.Bind("test_board_ready", lua => lua.Push(machine.Boards.First(board => board.Name == lua.Text(1)).IsReady));
        rules.BindAction("test_plug", lua => playfield.SetPlugged(lua.Text(1), lua.Boolean(2)));
        rules.BindAction("test_press_input", lua => playfield.Pin<ISelectorPin>(lua.Index(1)).Press(lua.Index(2)));
        rules.BindAction("test_count", lua => playfield.Pin<ICounterPin>(lua.Index(1)).Pulse(lua.Index(2)));
        rules.BindAction("test_set_analog", lua =>
            playfield.Pin<IAnalogPin>(lua.Index(1)).Level = machine.Analogs[lua.Index(1)].Config.LevelFor(lua.Number(2))
        );
        rules.Bind("test_analog_read", lua =>
            lua.Push(Math.Abs(machine.Analogs[lua.Index(1)].Level - playfield.Pin<IAnalogPin>(lua.Index(1)).Level) < 0.001)
        );
    }

    private static void BindOutputs(Interpreter rules)
    {
        var outputs = rules.Machine.Outputs;
        rules.Bind("output_level", lua => lua.Push(outputs[lua.Index(1)].Level));
        rules.Bind("output_set", lua => lua.Push(outputs[lua.Index(1)].Set(lua.Number(2))));
    }

    private static void BindAnalogs(Interpreter rules)
    {
        var analogs = rules.Machine.Analogs;
        rules.Bind("analog_value", lua => lua.Push(analogs[lua.Index(1)].Value));
        rules.Bind("analog_level", lua => lua.Push(analogs[lua.Index(1)].Level));
        rules.Bind("analog_known", lua => lua.Push(analogs[lua.Index(1)].IsKnown));
        rules.Bind("analog_scale", lua =>
        {
            var analog = analogs[lua.Index(1)];
            var (from, to) = analog.Config.Range;
            return lua.Push(Math.Min(from, to)) + lua.Push(Math.Max(from, to)) + lua.Push(analog.Hysteresis);
        });
        foreach (var analog in analogs)
        {
            analog.Changed += Tell;
            rules.OnDispose(() => analog.Changed -= Tell);
        }

        void Tell(Analog changed) => rules.Notify("analog_changed", changed.Index, 0);
    }

    private static void BindCounters(Interpreter rules)
    {
        var counters = rules.Machine.Counters;
        rules.Bind("counter_count", lua => lua.Push(counters[lua.Index(1)].Count));
        rules.BindAction("counter_reset", lua => counters[lua.Index(1)].Reset());
        foreach (var counter in counters)
        {
            counter.Advanced += Tell;
            rules.OnDispose(() => counter.Advanced -= Tell);
        }

        void Tell(Counter advanced, int pulses) => rules.Notify("counter_advanced", advanced.Index, pulses);
    }

    private static void BindSelectors(Interpreter rules)
    {
        var selectors = rules.Machine.Selectors;
        rules.Bind("selector_input", lua => selectors[lua.Index(1)].Input is { } input ? lua.Push(input) : lua.PushNil());
        rules.Bind("selector_name", lua => lua.PushValue(selectors[lua.Index(1)].NameOrNumber(lua.Index(2))));
        rules.Bind("selector_confirmed", lua => lua.Push(selectors[lua.Index(1)].IsConfirmed));
        rules.BindAction("selector_select", lua => selectors[lua.Index(1)].Select(lua.Index(2)));
        rules.Bind("selector_find", lua =>
        {
            var (selector, name) = (selectors[lua.Index(1)], lua.Text(2));
            return selector.Find(name) is { } input ? lua.Push(input) : lua.PushNil() + lua.Push(selector.ExplainUnknown(name));
        });
    }
}
