using System.CommandLine;
using System.Globalization;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Eth32.Protocol;
using Backbox.Platforms.Eth32.Setup;

namespace Backbox.Controller.Cli.Commands;

internal static class Eth32Command
{
    private static readonly ScalarValue<int> Bits = new(
        new(ValueForm.Text, "eight binary digits, bit 7 first"),
        (string text, out int bits) =>
            int.TryParse(text, NumberStyles.AllowBinarySpecifier, null, out bits) && text.Length <= 8 ? null : ""
    );

    private static readonly ScalarValue<byte> Hex = new(
        new(ValueForm.Text, "a byte in hexadecimal, such as 7f"),
        (string text, out byte value) => byte.TryParse(text, NumberStyles.AllowHexSpecifier, null, out value) ? null : ""
    );

    private static readonly ScalarValue<(int Low, int High)> Marks = new(
        new(ValueForm.Text, "two rising numbers up to 255, such as 120-136"),
        (string text, out (int Low, int High) marks) =>
        {
            marks =
                text.Split('-') is [var first, var second]
                && byte.TryParse(first, out var low)
                && byte.TryParse(second, out var high)
                    ? (low, high)
                    : default;
            return marks.Low < marks.High ? null : "";
        }
    );

    public static Command Create()
    {
        var box = new BoxCommands<Eth32Tool>(
            Typed.Argument("HOST", "Its name or IP address, and :PORT if that is not 7152.", Typed.Address(Eth32Tool.EndpointOf)),
            (exchange, _) => new Eth32Tool(exchange)
        );
        var pin = Typed.Argument("PIN", "A pin such as 2-4, or led0 or led1.", Eth32Tool.Pin);
        var setting = Typed.Argument("STATE", "high, low, input or pull_up.", Values.Choice<PinSetting>());
        var count = Typed.Argument("COUNT", "From 1 to 255.", Values.Integer(1, 255));
        var falling = new Option<bool>("--falling") { Description = "Low and then high, for a pin that rests high." };
        var address = Typed.Argument("ADDRESS", "Of the first byte, from 0 to 255.", Values.Integer(0, 255));
        var bytes = Typed.Arguments("BYTES", "In hexadecimal.", Hex);
        return new Command("eth32", "Set up and try out a Winford ETH32. What you turn on here stays on.")
        {
            box.List("info", "Show its identity and the state of every port, channel and counter.", [], (tool, _) => tool.Info()),
            box.Watch("Show digital, analog and counter events as they come.", [], (tool, _, length) => tool.Watch(length)),
            box.Show("pin", "Drive one pin, or make it an input.", [pin, setting], (tool, given) =>
                tool.SetPin(given.GetValue(pin), given.GetValue(setting))
            ),
            Port(box),
            box.Show("pulse", "Send a burst of very short pulses, as a clock for logic.", [pin, count, falling], (tool, given) =>
                tool.Pulse(given.GetValue(pin), given.GetValue(count), given.GetValue(falling))
            ),
            Analog(box),
            Counter(box),
            Pwm(box),
            box.Show("reset", "Make every pin an input again, for all its hosts.", [], (tool, _) => tool.Reset()),
            box.List("eeprom", "Show the 256 bytes that it keeps for you.", [], (tool, _) => tool.ReadEeprom()),
            box.Store("eeprom-write", "Write some of them; not during play.", [address, bytes], (tool, given) =>
                tool.WriteEeprom(given.GetValue(address), given.GetRequiredValue(bytes))
            ),
        };
    }

    private static Command Port(BoxCommands<Eth32Tool> box)
    {
        var port = Typed.Argument("PORT", "From 0 to 5.", Values.Integer(0, 5));
        var value = Typed.Argument("BITS", "Levels of its outputs and pull-ups of its inputs, bit 7 first.", Bits);
        var outputs = Typed.Option("--outputs", "BITS", "Which of its pins are outputs.", Bits);
        return box.Show("port", "Write a whole port.", [port, value, outputs], (tool, given) =>
            tool.SetPort(given.GetValue(port), given.GetValue(value), given.GetValue(outputs))
        );
    }

    private static Command Analog(BoxCommands<Eth32Tool> box)
    {
        var channel = Typed.Argument("CHANNEL", "From 0 to 7.", Values.Integer(0, 7));
        var reference = Typed.Option("--reference", "VOLTS", "5v, 2.56v or external, for all channels.", Eth32Tool.Reference);
        var source = Typed.Option(
            "--source",
            "N",
            "0 to 7 for a pin of port 3, up to 31 for the differential sources.",
            Values.Integer(0, 31)
        );
        var marks = Typed.Option("--marks", "LOW-HIGH", "The thresholds of its event, from 0 to 255.", Marks);
        var bank = Typed.Option("--bank", "N", "Which of its two events the marks are for. [default: 0]", Values.Integer(0, 1));
        const string Help = "Turn the converter on, and read a channel.";
        return box.Show("analog", Help, [channel, reference, source, marks, bank], (tool, given) =>
            tool.SetAnalog(
                given.GetValue(channel),
                given.GetValue(reference),
                given.GetValue(source),
                given.GetValue(marks) is var (low, high) ? (given.GetValue(bank) ?? 0, low, high) : null
            )
        );
    }

    private static Command Counter(BoxCommands<Eth32Tool> box)
    {
        var (counter, word) = (Typed.Argument("COUNTER", "0 or 1.", Values.Integer(0, 1)), Values.Integer(0, 65535));
        var edge = Typed.Option("--edge", "EDGE", "What it counts: falling, rising or off.", Values.Choice<CounterEdge>());
        var value = Typed.Option("--value", "N", "Start it from here.", word);
        var rollover = Typed.Option("--rollover", "N", "After this it returns to 0, with an event.", word);
        var threshold = Typed.Option("--threshold", "N", "Counter 0 sends an event as it passes this.", word);
        return box.Show("counter", "Read a counter, or set it up.", [counter, edge, value, rollover, threshold], (tool, given) =>
            tool.SetCounter(
                given.GetValue(counter),
                given.GetValue(edge),
                given.GetValue(value),
                given.GetValue(rollover),
                given.GetValue(threshold)
            )
        );
    }

    private static Command Pwm(BoxCommands<Eth32Tool> box)
    {
        var channel = Typed.Argument("CHANNEL", "0 for pin 2-4, or 1 for pin 2-5.", Values.Integer(0, 1));
        var level = Typed.Argument("LEVEL", "Such as 25%; 0% is off.", Values.Share);
        var frequency = Typed.Option("--frequency", "HZ", "Of both channels. [default: 1000]", Values.Number(31, 40_000));
        var inverted = new Option<bool>("--inverted") { Description = "For a load that is on while the pin is low." };
        return box.Show("pwm", "Dim a PWM pin.", [channel, level, frequency, inverted], (tool, given) =>
            tool.SetPwm(
                given.GetValue(channel),
                given.GetValue(level),
                given.GetValue(frequency) ?? 1000,
                given.GetValue(inverted)
            )
        );
    }
}
