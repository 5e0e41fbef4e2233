using System.CommandLine;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Rhio10.Setup;

namespace Backbox.Controller.Cli.Commands;

internal static class Rhio10Command
{
    private const string Password = "BACKBOX_RHIO10_PASSWORD";
    private const string NewPassword = "BACKBOX_RHIO10_NEW_PASSWORD";

    private static readonly ScalarValue<int> RelayNumber = Values.Integer(1, 10);

    public static Command Create()
    {
        var box = new BoxCommands<Rhio10Tool>(
            Typed.Argument(
                "HOST",
                "Its name or IP address, and :PORT if that is not 6001.",
                Typed.Address(Rhio10Tool.EndpointOf)
            ),
            (exchange, _) => new Rhio10Tool(exchange)
        );
        var relay = Typed.Argument("RELAY", "From 1 to 10.", RelayNumber);
        var relays = Typed.Arguments("RELAYS", "From 1 to 10.", RelayNumber);
        var state = Typed.Argument("STATE", "on or off.", Typed.OnOrOff);
        var channel = Typed.Argument("CHANNEL", "From 1 to 4.", Values.Integer(1, 4));
        var threshold = Typed.Option(
            "--switch",
            "LEVEL",
            "Switch mode, with this threshold from 0 to 1023. [default: level mode]",
            Values.Integer(0, 1023)
        );
        var reference = Typed.Option("--reference", "VOLTS", "5v, 2.56v or external, for all channels.", Rhio10Tool.Reference);
        return new Command(
            "rhio10",
            "Set up and try out a Sena Rhio10. It takes one host at a time, and what you turn on here stays on."
        )
        {
            box.List("info", "Show every port, with its stored settings.", [], (tool, _) => tool.Info()),
            box.Watch("Show inputs and relays as they change.", [], (tool, _, length) => tool.Watch(length)),
            box.Show("relay", "Turn a relay on or off.", [relay, state], (tool, given) =>
                tool.SetRelay(given.GetValue(relay), given.GetValue(state))
            ),
            Program(box, relay),
            box.Store("recovery", "Let relays recover their state after a loss of power.", [state, relays], (tool, given) =>
                tool.SetRecovery(given.GetRequiredValue(relays), given.GetValue(state))
            ),
            Enable(box, "enable", "Enable inputs and relays.", isEnabled: true),
            Enable(box, "disable", "Disable inputs and relays.", isEnabled: false),
            box.Store(
                "analog",
                "Put an analog channel in level or switch mode.",
                [channel, threshold, reference],
                (tool, given) => tool.SetAnalog(given.GetValue(channel), given.GetValue(threshold), given.GetValue(reference))
            ),
            TextConsole(),
        };
    }

    private static Command Program(BoxCommands<Rhio10Tool> box, Argument<int> relay)
    {
        var delay = Values.Time(TimeSpan.Zero, 5000.Seconds());
        var condition = Text("--while", "CONDITION", "Its run condition, such as \"I1&!O2\"; \"\" removes it.");
        var on = Typed.Option("--on", "TIME", "The delay before it turns on. With --off too, it pulses: this long on.", delay);
        var off = Typed.Option("--off", "TIME", "The delay before it turns off, or the pause between pulses.", delay);
        var clear = new Option<bool>("--clear") { Description = "Remove its condition and its delays." };
        const string Help = "Store a relay's run condition, delay or pulse.";
        return box.Store("program", Help, [relay, condition, on, off, clear], (tool, given) =>
            tool.Program(
                given.GetValue(relay),
                given.GetValue(condition),
                (given.GetValue(on) ?? given.GetValue(off)) is null
                    ? null
                    : (given.GetValue(on) ?? default, given.GetValue(off) ?? default),
                given.GetValue(clear)
            )
        );
    }

    private static Command Enable(BoxCommands<Rhio10Tool> box, string name, string help, bool isEnabled)
    {
        var inputs = Typed.Options("--input", "N", "An input, from 1 to 12. Repeat it for more.", Values.Integer(1, 12));
        var relays = Typed.Options("--relay", "N", "A relay, from 1 to 10. Repeat it for more.", RelayNumber);
        return box.Store(name, help, [inputs, relays], (tool, given) =>
            tool.SetEnabled(given.GetValue(inputs) ?? [], given.GetValue(relays) ?? [], isEnabled)
        );
    }

    private static Command TextConsole()
    {
        var user = Text("--user", "NAME", "Whom to log in as. [default: admin]");
        var box = new BoxCommands<Rhio10Console>(
            Typed.Argument(
                "ADDRESS",
                "Its name or IP address (telnet, port 23), or a serial port.",
                Typed.Address(Rhio10Console.EndpointOf, Rhio10Console.EndpointOf)
            ),
            (exchange, given) =>
                new Rhio10Console(
                    exchange,
                    given.GetValue(user) ?? "admin",
                    Questions.Secret("the console's password", Password)
                ),
            user
        );
        var group = Text("--group", "NAME", "Only these: status, admin, ip, host or serial.")
            .AcceptOnlyFromAmong("status", "admin", "ip", "host", "serial");
        var address = Typed.Argument("IP", "Its new address.", HostAndPort.Value);
        var (mask, gateway) = (Text("--mask", "MASK", "Such as 255.255.255.0."), Text("--gateway", "IP", "The router."));
        var account = Typed.Argument(
            "ACCOUNT",
            $"The PPPoE user name. Its password is asked for, or taken from {NewPassword}.",
            Values.Text
        );
        var (newUser, deviceName) = (
            Text("--new-user", "NAME", "The name to log in with."),
            Text("--name", "NAME", "The device's own name.")
        );
        var newPassword = new Option<bool>("--new-password")
        {
            Description = $"Change the password. It is asked for, or taken from {NewPassword}.",
        };
        var keepAddress = new Option<bool>("--keep-ip") { Description = "Keep its IP settings." };
        return new Command(
            "console",
            $"Set up its network through its text console. The password is asked for, or taken from {Password}."
        )
        {
            box.List("get", "Show its settings, less the passwords.", [group], (console, given) =>
                console.Get(given.GetValue(group))
            ),
            box.Store("static", "Give it a fixed address.", [address, mask, gateway], (console, given) =>
                console.UseAddress(given.GetRequiredValue(address).Host, given.GetValue(mask), given.GetValue(gateway))
            ),
            box.Store("dhcp", "Let it ask the network for an address.", [], (console, _) => console.UseDhcp()),
            box.Store("pppoe", "Let it dial in by PPPoE.", [account], (console, given) =>
                console.UsePppoe(given.GetRequiredValue(account), Questions.Secret("the PPPoE password", NewPassword))
            ),
            Mode(box),
            box.Store("admin", "Change its login or its name.", [newUser, newPassword, deviceName], (console, given) =>
                console.SetAdmin(
                    given.GetValue(newUser),
                    given.GetValue(newPassword) ? AskNewPassword() : null,
                    given.GetValue(deviceName)
                )
            ),
            box.Store("defaults", "Restore the factory settings.", [keepAddress], (console, given) =>
                console.RestoreFactorySettings(given.GetValue(keepAddress))
            ),
            box.Show("reboot", "Restart it.", [], (console, _) => console.Reboot()),
        };
    }

    private static Command Mode(BoxCommands<Rhio10Console> box)
    {
        var mode = Typed.Argument("MODE", "server, client or both.", Values.Choice<HostMode>());
        var port = Typed.Option("--port", "N", "Where it listens, as a server.", Values.Integer(1, 65535));
        var destination = Typed.Options("--to", "HOST[:PORT]", "Whom it connects to, as a client.", HostAndPort.Value);
        var cycle = Typed.Option(
            "--every",
            "MINUTES",
            "As a client, connect this often even if no input changes; 0 for never.",
            Values.Integer(0, 65535)
        );
        var idle = Typed.Option("--idle", "SECONDS", "Hang up after this much silence; 0 for never.", Values.Integer(0, 65535));
        const string Help = "Choose which side makes the connection.";
        return box.Store("mode", Help, [mode, port, destination, cycle, idle], (console, given) =>
            console.SetHostMode(
                given.GetValue(mode),
                given.GetValue(port),
                given.GetValue(destination)?.LastOrDefault(),
                given.GetValue(cycle),
                given.GetValue(idle)
            )
        );
    }

    /// <summary>A slip that nobody saw would lock the builder out.</summary>
    private static string AskNewPassword() =>
        Questions.Secret("the new password", NewPassword) is var typed && typed == Questions.Secret("it again", NewPassword)
            ? typed
            : throw new IOException("the two passwords differ, so nothing was changed");

    private static Option<string> Text(string name, string valueName, string help) =>
        new(name) { Description = help, HelpName = valueName };
}
