using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Bench.Watching;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Commands;

internal sealed class GeneralCommands(BenchParts parts, Func<IReadOnlyList<BenchCommand>> commands, Action<BenchJob> turnOff)
{
    public const string Off = "off";

    public static readonly string[] Kinds =
    [
        "all",
        "switches",
        "coils",
        "lights",
        "flippers",
        "autofires",
        "kickbacks",
        "ball_devices",
        "servos",
        "outputs",
        "analogs",
        "counters",
        "selectors",
        "spare",
    ];

    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Of("link", CommandForm.View, "Each board's poll rate, round-trip times and errors.", Link),
            BenchCommand.Instant(
                "list [KIND]",
                CommandForm.Look,
                "The devices with their limits, and the spare addresses.",
                List
            ),
            BenchCommand.Of("wait TIME", CommandForm.Look, "Do nothing for a while, in a script.", (_, words) =>
                [new Wait(words.Time(0, default, 1.Ms(), Time.Never))]
            ),
            BenchCommand.Instant(Off, CommandForm.Action, "Turn everything off.", (job, _) =>
            {
                turnOff(job);
                job.Say("Everything is off.");
            }),
            BenchCommand.Instant("help [COMMAND]", CommandForm.Look, "These lines.", Help),
        ];

    public static RefusalException Unknown(string name, IEnumerable<BenchCommand> commands) =>
        new(
            $"there is no command \"{Spelling.Shorten(name)}\""
                + (
                    Spelling.Suggest(name, commands.Select(command => command.Name)) is not "" and var nearest
                        ? nearest
                        : "; \"help\" lists them"
                ),
            isMisuse: true
        );

    private void Help(BenchJob job, Words words)
    {
        var chosen = commands().Where(command => words.Count == 0 || words.Is(0, command.Name)).ToList();
        var rows = chosen.ConvertAll(command => new[] { command.Usage, command.Help });
        job.Show("", ["command", "what it does"], rows.Count > 0 ? rows : throw Unknown(words[0], commands()));
        job.Say("A device is given by its name or by its address, such as 0-0-4. A time is like 30ms or 2s.");
    }

    private IEnumerable<Wait> Link(BenchJob job, Words words)
    {
        yield return new Wait(2 * LinkMonitor.SampleTime, () => parts.Links.HasSettled);
        var links = parts.Links.States();
        string[] columns = ["platform", "polls/s", "round trip: least", "mean", "most", "errors", "restarts", "losses"];
        job.Show(
            "",
            columns,
            links.Select(link =>
                new[]
                {
                    link.Platform,
                    $"{link.Latest.PollsPerSecond:0}",
                    Ms(link.Overall.Least),
                    Ms(link.Overall.Mean),
                    Ms(link.Overall.Most),
                    $"{link.Overall.Errors}",
                    $"{link.Restarts}",
                    $"{link.Losses}",
                }
            )
        );
        links.ForEach(link =>
            (link.IsReady ? (Action<string>)job.Say : job.Warn)($"platform \"{link.Platform}\": {link.Status}")
        );

        static string Ms(TimeSpan time) => $"{time.TotalMilliseconds:0.00}ms";
    }

    private void List(BenchJob job, Words words)
    {
        var kind = words.Keyword(0, Kinds);
        var rows = Devices()
            .Where(row => kind == "all" || row[1] == Config.MachineKeys.Sections.FirstOrDefault(each => each.Name == kind)?.Kind)
            .ToList();
        if (rows.Count > 0)
        {
            job.Show("", ["name", "kind", "address", "details"], rows);
        }
        else if (kind != "spare")
        {
            job.Say($"machine.yaml names no {(kind == "all" ? "devices" : kind.Replace('_', ' '))} yet.");
        }

        if (kind is "all" or "spare")
        {
            job.Show(
                "",
                ["spare", "addresses"],
                Spare().Where(each => each.Ports.Any()).Select(each => new[] { each.Kind, PortMap.Ranges(each.Ports) })
            );
        }
    }

    private IEnumerable<(string Kind, IEnumerable<BoardPort> Ports)> Spare() =>
        [
            ("inputs", parts.Ports.Spare(PortKind.Input)),
            ("solenoids", parts.Ports.Spare(PortKind.Solenoid)),
            ("lamps", parts.Ports.Spare(PortKind.Lamp)),
            ("matrix lamps", parts.Ports.Spare(PortKind.LampMatrix)),
            (
                "pixels",
                parts
                    .Ports.Spare(PortKind.PixelByte)
                    .GroupBy(port => port with { Number = port.Number / 3, Risk = null })
                    .Where(pixel => pixel.Count() == 3)
                    .Select(pixel => pixel.Key)
            ),
        ];

    private IEnumerable<string[]> Devices()
    {
        var machine = parts.Machine;
        return
        [
            .. parts
                .Switches.States()
                .Where(each => each.IsNamed)
                .Select(each => Row(each.Name, "switch", each.Address, each.IsActive ? "active" : "")),
            .. parts
                .Coils.States()
                .Where(coil => coil.IsNamed)
                .Select(coil =>
                    Row(
                        coil.Name,
                        "coil",
                        coil.Address,
                        $"pulse {coil.Pulse.Text()}, at most {coil.MaxPulse.Text()}{(coil.CanHold ? ", may be held" : "")}, "
                            + $"heat {coil.Heat * 100:0}%"
                    )
                ),
            .. parts.Lights.Names.Select(name => Describe(name, parts.Lights.Find(name))),
            .. parts.Rules.Select(rule =>
                Row(rule.Name, rule.Kind, "", $"{rule.Switch.Name} fires {rule.Coil.Name}{(rule.IsEnabled ? ", armed" : "")}")
            ),
            .. machine.Balls.Devices.Select(device =>
                Row(device.Name, device.Kind, "", $"holds {device.Count} of {device.Config.Capacity}")
            ),
            .. machine.Servos.Select(servo =>
                Row(servo.Name, servo.Kind, $"{servo.Wiring.At}", servo.Position is { } at ? Values.Percent(at) : "off")
            ),
            .. AuxiliaryCommands
                .Readings(machine)
                .Select(each => Row(each.Wiring.Name, each.Wiring.Kind, $"{each.Wiring.At}", each.Value)),
        ];

        static string[] Row(params string[] cells) => cells;

        static string[] Describe(string name, IReadOnlyList<LightTarget> row)
        {
            var wiring = row[0].Named?.Wiring;
            var address = wiring is null
                ? BenchLights.AddressOf(row[0].Ports[0])
                : $"{(wiring.IsByteAddress ? "byte " : "")}{wiring.At}"
                    + (wiring.Offset == 0 ? "" : $" + {wiring.Offset}{(wiring.LightKind == LightKind.Pixel ? " bytes" : "")}");
            var isPixel = wiring is null ? row[0].Ports[0].Kind == PortKind.PixelByte : wiring.LightKind == LightKind.Pixel;
            return Row(
                name,
                "light",
                address,
                $"{(isPixel ? row[0].Channels : "lamp")}{(row.Count > 1 ? $", {row.Count} in a row" : "")}"
            );
        }
    }
}
