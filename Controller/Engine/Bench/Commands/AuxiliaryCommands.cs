using Backbox.Controller.Engine.Bench.Parts;
using Backbox.Controller.Engine.Devices;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>Servos, and what sits on the general-purpose boxes.</summary>
internal sealed class AuxiliaryCommands(BenchParts parts)
{
    private static readonly TimeSpan PatienceWithSelector = 3.Seconds();

    public IEnumerable<BenchCommand> All =>
        [
            BenchCommand.Instant("servo SERVO POSITION|off", CommandForm.Action, "Move a servo, from 0% to 100%.", Servo),
            BenchCommand.Instant("output OUTPUT on|off|LEVEL", CommandForm.Action, "Set a relay or a PWM output.", Output),
            BenchCommand.Of("select SELECTOR INPUT", CommandForm.Action, "Choose a switcher's input, or off.", Select),
            BenchCommand.Instant(
                "read [SENSOR]",
                CommandForm.View,
                "The values of analogs, counters, selectors and outputs.",
                Read
            ),
        ];

    private Machine Machine => parts.Machine;

    /// <summary>Each auxiliary device with its value in words.</summary>
    public static IEnumerable<(DeviceWiring Wiring, string Value)> Readings(Machine machine) =>
        [
            .. machine.Outputs.Select(each =>
                (
                    (DeviceWiring)each.Config.Wiring,
                    each.Level switch
                    {
                        0 => "off",
                        1 => "on",
                        var level => Values.Percent(level),
                    }
                )
            ),
            .. machine.Analogs.Select(each =>
                (each.Config.Wiring, each.IsKnown ? $"{each.Value:0.###} ({each.Level * 100:0.#}% of full scale)" : "unknown")
            ),
            .. machine.Counters.Select(each => (machine.Config.Auxiliary.Counters[each.Index].Wiring, $"{each.Count}")),
            .. machine.Selectors.Select(each =>
                (WiringOf(machine, each), each.Input is { } input ? each.Names[input] : "unknown")
            ),
        ];

    private static SelectorWiring WiringOf(Machine machine, Selector selector) =>
        machine.Config.Auxiliary.Selectors[selector.Index].Wiring;

    private void Servo(BenchJob job, Words words)
    {
        var position = words.Is(1, "off") ? (double?)null : words.Get(1, Values.Share, 0);
        var servo = parts.FindServo(words[0]);
        parts.Ports.RequireReady(servo.Wiring.At.Platform);
        if (position is { } share)
        {
            servo.MoveTo(share);
        }
        else
        {
            servo.Off();
        }

        job.Say($"{servo.Name} is {(position is null ? "off" : $"at {Values.Percent(position.Value)}")}.");
    }

    private void Output(BenchJob job, Words words)
    {
        var level =
            words.Is(1, "on") ? 1
            : words.Is(1, "off") ? 0
            : words.Get(1, Values.Share, 0);
        var output = Find(words[0], Machine.Outputs, each => each.Config.Wiring, "outputs");
        RefusalException.ThrowIf(output.Set(level));
        job.Say($"{output.Name} is {Readings(Machine).First(each => each.Wiring == output.Config.Wiring).Value}.");
    }

    private IEnumerable<Wait> Select(BenchJob job, Words words)
    {
        var selector = Find(words[0], Machine.Selectors, each => WiringOf(Machine, each), "selectors");
        var input = selector.Find(words[1]) ?? throw new RefusalException(selector.ExplainUnknown(words[1]));
        selector.Select(input);
        parts.HasSelected = true;
        yield return new Wait(PatienceWithSelector, () => selector.IsConfirmed);
        RefusalException.ThrowIf(
            selector.IsConfirmed && selector.Input == input ? null : $"{selector} has not confirmed that input"
        );
        job.Say($"{selector.Name} shows {selector.Names[input]}.");
    }

    private void Read(BenchJob job, Words words)
    {
        var all = Readings(Machine).ToList();
        var chosen = words.At(0) is not { } word
            ? all
            : all.FindAll(each =>
                each.Wiring.Name == word
                || parts
                    .Ports.Normalise($"{each.Wiring.At}")
                    .Equals(parts.Ports.Normalise(word), StringComparison.OrdinalIgnoreCase)
            );
        RefusalException.ThrowIf(
            chosen.Count > 0 ? null
            : words.Count == 0 ? "machine.yaml has no analogs, counters, selectors or outputs"
            : "there is no analog, counter, selector or output "
                + $"\"{Spelling.Shorten(words[0])}\"{Spelling.Suggest(words[0], all.Select(each => each.Wiring.Name))}"
        );
        job.Show(
            "",
            ["name", "kind", "address", "value"],
            chosen.Select(each =>
                new[]
                {
                    each.Wiring.Name,
                    each.Wiring.Kind,
                    $"{each.Wiring.At}",
                    Machine.Boards.Any(board => board.Name == each.Wiring.At.Platform && board.IsReady)
                        ? each.Value
                        : "its board is not ready",
                }
            )
        );
        if (words.Count > 0)
        {
            parts.Ports.RequireReady(chosen[0].Wiring.At.Platform);
        }
    }

    private T Find<T>(string word, DeviceSet<T> devices, Func<T, DeviceWiring> wiring, string section)
        where T : Device
    {
        var device = parts.Ports.Find(word, devices, wiring)
            ?? throw new RefusalException(
                !parts.Ports.IsAddress(word)
                    ? devices.ExplainUnknown(word)
                    : $"nothing is named at that address; add \"NAME: {{ at: {Spelling.Shorten(word)} }}\" "
                        + $"under \"{section}:\" in machine.yaml, and start again"
            );
        parts.Ports.RequireReady(wiring(device).At.Platform);
        return device;
    }
}
