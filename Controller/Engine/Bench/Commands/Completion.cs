using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>Finds the words that fit a place in a command, from its usage.</summary>
internal static class Completion
{
    public static List<string> Of(string line, IReadOnlyList<BenchCommand> commands, BenchParts parts)
    {
        var words = Words.Split(line + "|");
        var begun = words[^1][..^1];
        var command = commands.FirstOrDefault(each => each.Name.Equals(words[0], StringComparison.OrdinalIgnoreCase));
        var slot = words.Length == 1 ? "COMMAND" : command?.Slots.ElementAtOrDefault(words.Length - 2) ?? "";
        var candidates =
            command?.Arguments.Contains("CODE") == true
                ? LuaNames(begun, parts)
                : slot.Trim('[', ']')
                    .Split('|')
                    .SelectMany(choice => choice == "COMMAND" ? commands.Select(each => each.Name) : Fill(choice, parts));
        return [.. candidates.Where(word => word.StartsWith(begun, StringComparison.OrdinalIgnoreCase)).Distinct()];
    }

    private static IEnumerable<string> Fill(string slot, BenchParts parts)
    {
        var machine = parts.Machine;
        return slot switch
        {
            "COIL" => parts.Coils.States().Select(coil => coil.Name),
            "LIGHT" => parts.Lights.Names,
            "SWITCH" => parts.Switches.States().Select(each => each.Name).Concat(Spare(PortKind.Input)),
            "ADDRESS" => new[] { PortKind.Input, PortKind.Solenoid, PortKind.Lamp, PortKind.LampMatrix }.SelectMany(Spare),
            "CARD" => parts.Lights.Strings.Select(bytes => $"{bytes[0].Platform}-{bytes[0].Card}"),
            "RULE" => Names(parts.Rules),
            "DEVICE" => Names(machine.Balls.Devices),
            "TROUGH" => Names(machine.Balls.Devices.Where(device => device.Config.Role == BallRole.Trough)),
            "OUTPUT" => Names(machine.Outputs),
            "SERVO" => Names(machine.Servos),
            "SELECTOR" => Names(machine.Selectors),
            "INPUT" => machine.Selectors.SelectMany(selector => selector.Names),
            "SENSOR" => Names([.. machine.Analogs, .. machine.Counters, .. machine.Selectors, .. machine.Outputs]),
            "KIND" => GeneralCommands.Kinds,
            "COLOUR" => ColourNames.All,
            [>= 'a' and <= 'z', ..] => [slot],
            _ => [],
        };

        IEnumerable<string> Spare(PortKind kind) => parts.Ports.Spare(kind).Select(port => port.Address);
    }

    /// <summary>Devices as Lua names them, after whatever the word begins with: <c>print(switch.left</c>.</summary>
    private static IEnumerable<string> LuaNames(string begun, BenchParts parts)
    {
        var machine = parts.Machine;
        var head = begun[..(begun.LastIndexOfAny(['(', '{', ',', '=']) + 1)];
        IEnumerable<Device> devices =
        [
            .. machine.Switches,
            .. machine.Coils,
            .. machine.Lights.Rows,
            .. parts.Rules,
            .. machine.Balls.Devices,
            .. machine.Servos,
            .. machine.Outputs,
            .. machine.Analogs,
            .. machine.Counters,
            .. machine.Selectors,
        ];
        return devices.Select(device => $"{head}{device.Kind}.{device.Name}");
    }

    private static IEnumerable<string> Names(IEnumerable<Device> devices) => devices.Select(device => device.Name);
}
