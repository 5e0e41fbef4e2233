using System.Text;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Auxiliary.Setup;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Setup;

public enum HostMode
{
    Server,
    Client,
    Both,
}

/// <summary>
/// A Rhio10's text console, where its network is set up. No password is ever in what these methods return or throw.
/// </summary>
public sealed class Rhio10Console : IDisposable
{
    private const int LongestAnswer = 16 * 1024;
    private const string Hidden = "(hidden)";
    private const string Keep = "*";

    private readonly Exchange _exchange;
    private readonly TelnetFilter _telnet = new();
    private bool _hasRebooted;

    public Rhio10Console(Exchange exchange, string user, string password)
    {
        _exchange = exchange;

        // A serial console says nothing until it is spoken to, and may still be logged in from before.
        var prompt = ReadToPrompt(700.Ms())?.Prompt ?? Type("").Prompt;
        prompt = prompt == Prompt.Password ? Type("").Prompt : prompt;
        if (
            prompt != Prompt.Command
            && (
                Type(Word(user, "the user name")).Prompt != Prompt.Password
                || Type(Word(password, "the password")).Prompt != Prompt.Command
            )
        )
        {
            throw new BoxException(
                $"{exchange.Endpoint} refused the user name or the password; both are \"admin\" as it leaves the factory"
            );
        }
    }

    private enum Prompt
    {
        Login,
        Password,
        Command,
    }

    public static Endpoint EndpointOf(HostAndPort at) => new TcpEndpoint(at.Host, at.Port ?? Wire.ConsolePort);

    public static Endpoint EndpointOf(string port) => new SerialEndpoint(port, Wire.ConsoleBaud);

    /// <param name="group">Null for all of them.</param>
    public IEnumerable<string> Get(string? group) =>
        Type($"get {group}".Trim()).Lines is var lines && lines.Contains("ERROR")
            ? throw new BoxException($"it has no settings called {group}")
            : lines.Select(line =>
                line.IndexOf("password", StringComparison.OrdinalIgnoreCase) is >= 0 and var at
                    ? $"{line[..(at + 8)]}: {Hidden}"
                    : line
            );

    public Change UseDhcp() => Saved("set ip dhcp");

    public Change UseAddress(string address, string? mask, string? gateway) =>
        Saved($"set ip static {Word(address, "the address")} {Word(mask, "the mask")} {Word(gateway, "the gateway")}");

    public Change UsePppoe(string user, string password) =>
        Saved($"set ip pppoe {Word(user, "the user name")} ", Word(password, "the password"));

    /// <summary>What is null stays as it is.</summary>
    /// <param name="destination">Whom it connects to, as a client.</param>
    public Change SetHostMode(HostMode mode, int? port, HostAndPort? destination, int? cycleMinutes, int? idleSeconds)
    {
        var hasClientOptions = destination is not null || cycleMinutes is not null;
        if ((mode == HostMode.Server && hasClientOptions) || (mode == HostMode.Client && port is not null))
        {
            throw new BoxException("--port is for a server, and --to and --every for a client; mode \"both\" takes all three");
        }

        var to = destination is null ? $"{Keep} {Keep}" : $"{destination.Host} {destination.Port ?? Wire.TcpPort}";
        var client = $"{to} {Number(cycleMinutes)}";
        var middle = mode switch
        {
            HostMode.Server => $"tcps {Number(port)}",
            HostMode.Client => $"tcpc {client}",
            _ => $"tcpsc {Number(port)} {client}",
        };
        return Saved($"set host {middle} {Number(idleSeconds)}");

        static string Number(int? number) => number?.ToString() ?? Keep;
    }

    public Change SetAdmin(string? user, string? password, string? deviceName) =>
        (user ?? password ?? deviceName) is null
            ? throw new BoxException("say what to change, with --new-user, --new-password or --name")
            : Saved(
                $"set admin {Word(user, "the user name")} {(password is null ? Keep : "")}",
                password is null ? null : Word(password, "the new password"),
                $" {Word(deviceName, "the device's name")}"
            );

    public Change RestoreFactorySettings(bool keepAddress) => Saved(keepAddress ? "factorydefault -ip" : "factorydefault");

    public string Reboot()
    {
        _hasRebooted = true;
        _exchange.Send("reboot\r"u8);
        try
        {
            _exchange.Pause(300.Ms());
        }
        catch (BoxException)
        {
            // Hanging up is how a reboot begins.
        }

        return "It is rebooting.";
    }

    /// <summary>It takes one console at a time, so the session is ended.</summary>
    public void Dispose() => _exchange.Send(_hasRebooted ? [] : "exit\r"u8);

    /// <summary>
    /// The console has no quoting, so a space would shift the parameters and a line break would begin a command.
    /// </summary>
    private static string Word(string? text, string what) =>
        text is null ? Keep
        : text is not ("" or Keep) && text.Length <= 64 && text.All(letter => letter is > ' ' and <= '~') ? text
        : throw new BoxException($"{what} must be 1 to 64 plain letters, digits and signs, with no space");

    private Change Saved(string command, string? secret = null, string tail = "")
    {
        var shown = command + (secret is null ? "" : Hidden) + tail;
        return new Change([$"type \"{shown}\" at its console", "save", "reboot it, which opens its relays for a moment"], () =>
            !Type(command + secret + tail).Lines.Contains("OK")
                ? throw new BoxException($"it refused \"{shown}\", and nothing was saved")
            : !Type("save").Lines.Contains("OK") ? throw new BoxException("it could not save its settings")
            : $"Saved. {Reboot()}"
        );
    }

    private (Prompt Prompt, string[] Lines) Type(string line)
    {
        _exchange.Send(Encoding.ASCII.GetBytes(line + "\r"));
        var (prompt, lines) = ReadToPrompt(5.Seconds())
            ?? throw new BoxException(
                $"{_exchange.Endpoint} shows no Rhio10 prompt; check the address, and that no other console is open"
            );
        return (prompt, lines is [var echo, .. var rest] && echo == line ? rest : lines);
    }

    private (Prompt Prompt, string[] Lines)? ReadToPrompt(TimeSpan patience)
    {
        var text = new StringBuilder();
        for (
            var until = _exchange.Now + patience;
            text.Length < LongestAnswer && _exchange.Read(until) is { IsEmpty: false } bytes;

        )
        {
            foreach (var next in bytes)
            {
                text.Append(_telnet.IsText(next, out var answer) && next != 0 ? $"{(char)next}" : "");
                _exchange.Send(answer);
            }

            // The prompts are in lower case, and a line that begins "Password:" is a setting.
            var lines = text.ToString().Split('\r', '\n');
            if (
                lines[^1].Trim() switch
                {
                    "login:" => Prompt.Login,
                    "password:" => Prompt.Password,
                    ">" => Prompt.Command,
                    _ => (Prompt?)null,
                } is
                { } prompt
            )
            {
                return (prompt, [.. lines[..^1].Select(line => line.Trim()).Where(line => line != "")]);
            }
        }

        return null;
    }
}
