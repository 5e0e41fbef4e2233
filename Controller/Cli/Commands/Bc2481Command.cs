using System.CommandLine;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Bc2481.Setup;

namespace Backbox.Controller.Cli.Commands;

internal static class Bc2481Command
{
    public static Command Create()
    {
        var port = new ScalarValue<Endpoint>(
            new ValueShape(ValueForm.Text, "a serial port"),
            (string text, out Endpoint endpoint) =>
            {
                endpoint = Bc2481Tool.EndpointOf(text);
                return text == "" ? "" : null;
            }
        );
        var box = new BoxCommands<Bc2481Tool>(
            Typed.Argument("PORT", "The serial port, such as /dev/ttyUSB1 or COM4.", port),
            (exchange, _) => new Bc2481Tool(exchange)
        );
        var machine = Typed.Argument("MACHINE", "The switcher's number, from 1 to 16.", Values.Integer(1, 16));
        var input = Typed.Argument("INPUT", "From 1 to 8.", Values.Integer(1, 8));
        return new Command("bc2481", "Find and try out Kramer BC-2481 switchers.")
        {
            box.List("scan", "Ask all 16 machine numbers for their type and input.", [], (tool, _) => tool.Scan()),
            box.Show("status", "Show which input one has connected.", [machine], (tool, given) =>
                tool.Status(given.GetValue(machine))
            ),
            box.Show("select", "Connect an input.", [machine, input], (tool, given) =>
                tool.Select(given.GetValue(machine), given.GetValue(input))
            ),
            box.Show("off", "Connect none.", [machine], (tool, given) => tool.Select(given.GetValue(machine), 0)),
            box.Watch("Show the buttons that are pressed on the front panels.", [], (tool, _, length) => tool.Watch(length)),
        };
    }
}
