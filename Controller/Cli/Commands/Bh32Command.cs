using System.CommandLine;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Bh32.Setup;

namespace Backbox.Controller.Cli.Commands;

internal static class Bh32Command
{
    public static Command Create()
    {
        var (number, speed) = (Values.Integer(0, 65534), Values.Integer(1200, 921_600));
        var unit = Typed.Option("--unit", "N", "Its device number. [default: whichever answers]", number);
        var baud = Typed.Option("--baud", "N", "The speed of a serial port. [default: 115200]", speed);
        var address = Typed.Address(Bh32Tool.EndpointOf, Bh32Tool.EndpointOf);
        var box = new BoxCommands<Bh32Tool>(
            Typed.Argument("ADDRESS", "Its name or IP address, or a serial port.", address),
            (exchange, given) => new Bh32Tool(exchange, given.GetValue(unit)),
            unit,
            baud
        )
        {
            Refine = (endpoint, given) =>
                endpoint is SerialEndpoint serial ? serial with { Baud = given.GetValue(baud) ?? serial.Baud } : endpoint,
        };
        var pin = Typed.Argument("PIN", "From a1 to d8.", Bh32Tool.Pin);
        var state = Typed.Argument("STATE", "on or off.", Typed.OnOrOff);
        var length = Typed.Argument("TIME", "How long to record, such as 10s.", Values.Time(1.Ms(), 3600.Seconds()));
        var poll = Typed.Option(
            "--poll",
            "TIME",
            "How often it reports unasked as well. [default: 100ms]",
            Values.Time(10.Ms(), 60.Seconds())
        );
        var time = Typed.Option("--set", "TIME", "Set it, such as to 0s.", Values.Time(TimeSpan.Zero, TimeSpan.FromDays(10_000)));
        var newNumber = Typed.Argument("NUMBER", "From 1.", Values.Integer(1, 65534));
        var newSpeed = Typed.Argument("BAUD", "Such as 115200.", speed);
        var rz = Typed.Argument("RZ", "The processor's IP address or NetBIOS name.", Values.Text);
        return new Command("bh32", "Set up and try out a TDT BH32. What you turn on here stays on.")
        {
            box.List("info", "Show its number, firmware, pins, settings and pairing.", [], (tool, _) => tool.Info()),
            box.Watch("Show each pin as it changes.", [poll], (tool, given, until) =>
                tool.Watch(until, given.GetValue(poll) ?? 100.Ms())
            ),
            box.Show("pin", "Turn an output on or off.", [pin, state], (tool, given) =>
                tool.SetPin(given.GetValue(pin), given.GetValue(state))
            ),
            box.List("track", "Show when a pin changes, by the unit's own microsecond clock.", [pin, length], (tool, given) =>
                tool.Track(given.GetValue(pin), given.GetValue(length))
            ),
            box.Show("clock", "Read that clock.", [time], (tool, given) => tool.Clock(given.GetValue(time))),
            box.Store(
                "number",
                "Give it a device number, which it takes when you press its button.",
                [newNumber],
                (tool, given) => tool.Renumber(given.GetValue(newNumber), 60.Seconds())
            ),
            box.Store("baud", "Set the speed of its serial port.", [newSpeed], (tool, given) =>
                tool.SetBaud(given.GetValue(newSpeed))
            ),
            box.Store("pair", "Pair it with an RZ processor.", [rz], (tool, given) => tool.Pair(given.GetRequiredValue(rz))),
            box.Store("unpair", "End that pairing.", [], (tool, _) => tool.Pair(null)),
            box.Show("restart", "Restart it.", [], (tool, _) => tool.Restart()),
            box.Store("defaults", "Send it \"reset to defaults\".", [], (tool, _) => tool.ResetToDefaults()),
        };
    }
}
