using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <summary>What the helpers under <c>Lua/testing/</c> need.</summary>
internal static class TestBindings
{
    public static void Bind(Interpreter rules, ITestPlayfield playfield)
    {
        var machine = rules.Machine;
        rules.BindAction("test_hit", lua => playfield.Hit(lua.Index(1)));
        rules.BindAction("test_set_switch", lua => playfield.SetSwitch(lua.Index(1), lua.Boolean(2)));
        rules.Bind("test_debounce", lua => lua.Push(playfield.DebounceOf(lua.Index(1)).TotalMilliseconds));
        rules.Bind("test_device_of", lua =>
        {
            var wiring = machine.Switches[lua.Index(1)].Config.Wiring;
            return lua.PushValue(
                machine.Balls.Devices.FirstOrDefault(device =>
                    device.Config.Switches.Contains(wiring) || device.Config.EntranceSwitch == wiring
                )
            );
        });
        rules.Bind("test_start_button", lua =>
            lua.PushValue(machine.Config.Game?.StartButton is { } button ? machine.Switches[button.Index] : null)
        );
        rules.Bind("test_has_drain", lua => lua.Push(machine.Config.BallDevices.Any(device => device.IsHome)));
        rules.Bind("test_plunge", lua => lua.Push(playfield.Plunge()));
        rules.Bind("test_drain", lua => lua.Push(playfield.Drain()));
        rules.Bind("test_shoot", lua => lua.Push(playfield.Shoot(lua.Text(1))));
        rules.Bind("test_settled", lua => lua.Push(playfield.IsSettled));
        rules.Bind("test_loose_balls", lua => lua.Push(playfield.BallsOnPlayfield));
        rules.Bind("test_places", lua => lua.Push(string.Join(", ", playfield.Places)));
        rules.Bind("test_coil_driven", lua => lua.Push(playfield.Coil(lua.Index(1)).IsDriven));
        rules.Bind("test_coil_kicks", lua => lua.Push(playfield.Coil(lua.Index(1)).Kicks));
        rules.Bind("test_light_lit", lua => lua.Push(playfield.Light(lua.Index(1)).Colour != Colour.Off));
        AuxiliaryBindings.BindTests(rules, playfield);
    }

    public static void Bind(Interpreter rules, IRecordedPlayfield recording)
    {
        rules.BindAction("test_play_until", lua => recording.PlayUntil(lua.Time(1)));
        rules.BindAction("test_set_switch", lua => recording.SetSwitch(lua.Index(1), lua.Boolean(2)));
        rules.Bind("test_coil_driven", lua => lua.Push(recording.IsDriven(lua.Index(1))));
        rules.Bind("test_coil_kicks", lua => lua.Push(recording.PulsesOf(lua.Index(1))));
    }
}
