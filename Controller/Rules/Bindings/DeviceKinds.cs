using Backbox.Controller.Engine;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Bindings;

/// <param name="Name">Its global in Lua, and its module under <c>Lua/devices/</c>.</param>
/// <param name="Bind">Adds the native functions that its module calls.</param>
internal sealed record DeviceKind(string Name, Func<Machine, IEnumerable<Device>> Devices, Action<Interpreter> Bind);

/// <summary>
/// The kinds of device that scripts can reach. A new one is a line here and a module under <c>Lua/devices/</c>.
/// </summary>
internal static class DeviceKinds
{
    public static readonly DeviceKind[] All =
    [
        new("switch", machine => machine.Switches, BindSwitches),
        new("coil", machine => machine.Coils, BindCoils),
        new("light", machine => machine.Lights.Rows, LightBindings.Bind),
        new("servo", machine => machine.Servos, BindServos),
        BoardRules("flipper", machine => machine.Flippers),
        BoardRules("autofire", machine => machine.Autofires),
        BoardRules("kickback", machine => machine.Kickbacks),
        .. MechanismBindings.Kinds,
        .. AuxiliaryBindings.Kinds,
    ];

    public static void Bind(Interpreter rules)
    {
        rules.Bind("kinds", lua => lua.PushValue(All.Select(kind => kind.Name)));
        rules.Bind("devices", lua =>
            lua.PushValue(All.Single(kind => kind.Name == lua.Text(1)).Devices(rules.Machine).Select(Describe))
        );
        Array.ForEach(All, kind => kind.Bind(rules));
    }

    private static Dictionary<string, object?> Describe(Device device) =>
        new()
        {
            ["name"] = device.Name,
            ["index"] = device.Index,
            ["tags"] = device.Label.Tags,
            ["x"] = device.Label.Position?.X,
            ["y"] = device.Label.Position?.Y,
        };

    private static void BindSwitches(Interpreter rules) =>
        rules.Bind("switch_active", lua => lua.Push(rules.Machine.Switches[lua.Index(1)].IsActive));

    private static void BindCoils(Interpreter rules)
    {
        var coils = rules.Machine.Coils;
        rules.Bind("coil_pulse", lua =>
            rules.PushRefusal(lua, lua.IsNil(2) ? coils[lua.Index(1)].Pulse() : coils[lua.Index(1)].Pulse(lua.Time(2)))
        );
        rules.Bind("coil_hold", lua => rules.PushRefusal(lua, coils[lua.Index(1)].Hold()));
        rules.Bind("coil_held", lua => lua.Push(coils[lua.Index(1)].IsHeld));
        rules.BindAction("coil_release", lua => coils[lua.Index(1)].Release());
    }

    private static void BindServos(Interpreter rules)
    {
        var servos = rules.Machine.Servos;
        rules.Bind("servo_position", lua => servos[lua.Index(1)].Position is { } position ? lua.Push(position) : lua.PushNil());
        rules.BindAction("servo_move", lua => servos[lua.Index(1)].MoveTo(lua.Number(2)));
        rules.BindAction("servo_off", lua => servos[lua.Index(1)].Off());
    }

    private static DeviceKind BoardRules(string kind, Func<Machine, DeviceSet<BoardRule>> devices) => new(kind, devices, rules =>
        {
            var set = devices(rules.Machine);
            rules.Bind($"{kind}_enabled", lua => lua.Push(set[lua.Index(1)].IsEnabled));
            rules.Bind($"{kind}_switch", lua => lua.PushValue(set[lua.Index(1)].Switch));
            rules.BindAction($"{kind}_enable", lua => set[lua.Index(1)].IsEnabled = true);
            rules.BindAction($"{kind}_disable", lua => set[lua.Index(1)].IsEnabled = false);
        });
}
