using System.Net;
using System.Text;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Emulator;

namespace Backbox.Platforms.Rhio10.Emulator;

/// <summary>
/// A Rhio10's text console, over telnet or its serial port. Changes count once they are saved and it has rebooted.
/// </summary>
internal sealed class EmulatedConsole : EmulatedBox<Peer>
{
    private const int LongestLine = 200;

    private static readonly Dictionary<string, string> Factory = new()
    {
        ["Username"] = "admin",
        ["Password"] = "admin",
        ["Devicename"] = "RHIO10 Device",
        ["IP_mode"] = "dhcp",
        ["IP_address"] = "192.168.1.100",
        ["Subnet_mask"] = "255.255.255.0",
        ["Gateway"] = "192.168.1.1",
        ["PPPoE_username"] = "pppoeuser",
        ["PPPoE_password"] = "pppoepwd",
        ["Host_mode"] = "tcps",
        ["Local_port"] = "6001",
        ["Destination_IP"] = "192.168.1.1",
        ["Destination_port"] = "6001",
        ["Cyclic_connection_interval(min)"] = "0",
        ["Inactivity_timeout(sec)"] = "300",
    };

    private static readonly string[] Groups = ["Status", "Admin", "IP", "Host", "Serial"];

    private readonly EmulatedRhio10 _unit;
    private readonly bool _isSerial;
    private readonly StringBuilder _line = new();
    private readonly Protocol.TelnetFilter _telnet = new();
    private Dictionary<string, string> _saved = new(Factory);
    private Dictionary<string, string> _edited = new(Factory);
    private string? _user;
    private bool _isLoggedIn;

    public EmulatedConsole(EmulatedRhio10 unit, bool isSerial = false)
    {
        (_unit, _isSerial) = (unit, isSerial);
        unit.PoweredUp += Restart;
    }

    /// <summary>What it has been running with since its last boot.</summary>
    public IReadOnlyDictionary<string, string> Active { get; private set; } = Factory;

    protected override int MostPeers => 1;

    protected override bool HasConnections => !_isSerial;

    protected override Peer Greet(ILink link)
    {
        var peer = new Peer(link);
        (_user, _isLoggedIn) = (null, false);
        _line.Clear();
        if (!_isSerial)
        {
            // Telnet's "will echo" and "will suppress go-ahead".
            peer.Send([255, 251, 1, 255, 251, 3, .. "login: "u8], Now);
        }

        return peer;
    }

    protected override TimeSpan Advance() => Time.Never;

    protected override void PowerUp()
    {
        (Active, _edited, _user, _isLoggedIn) = (new Dictionary<string, string>(_saved), new(_saved), null, false);
        _unit.IdleTimeout = int.Parse(Active["Inactivity_timeout(sec)"]) is > 0 and var seconds ? seconds.Seconds() : Time.Never;
    }

    protected override void Take(Peer peer, ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            if (!_telnet.IsText(next, out _) || !peer.Link.IsOpen)
            {
                continue;
            }

            if (next == '\r')
            {
                var line = _line.ToString();
                _line.Clear();
                var echo = _user is not null && !_isLoggedIn ? new string('*', line.Length) : line;
                var answer = _isLoggedIn ? Obey(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)) : LogIn(line);
                peer.Send(Encoding.ASCII.GetBytes($"{echo}\r\n{answer}"), Now);
            }
            else if (next >= ' ' && _line.Length < LongestLine)
            {
                _line.Append((char)next);
            }
        }
    }

    private static string[]? KeysOf(string group, string mode) =>
        (group, mode) switch
        {
            ("admin", _) => ["Username", "Password", "Devicename"],
            ("ip", "static") => ["IP_mode", "IP_address", "Subnet_mask", "Gateway"],
            ("ip", "dhcp") => ["IP_mode"],
            ("ip", "pppoe") => ["IP_mode", "PPPoE_username", "PPPoE_password"],
            ("host", "tcps") => ["Host_mode", "Local_port", "Inactivity_timeout(sec)"],
            ("host", "tcpc") =>
            [
                "Host_mode",
                "Destination_IP",
                "Destination_port",
                "Cyclic_connection_interval(min)",
                "Inactivity_timeout(sec)",
            ],
            ("host", "tcpsc") => ["Host_mode", "Local_port", .. KeysOf("host", "tcpc")![1..]],
            _ => null,
        };

    private static bool Suits(string key, string value) =>
        value == "*"
        || key switch
        {
            "IP_address" or "Subnet_mask" or "Gateway" => value.Count('.') == 3 && IPAddress.TryParse(value, out _),
            _ => !(key.EndsWith("port", StringComparison.Ordinal) || key.EndsWith(')')) || ushort.TryParse(value, out _),
        };

    private string LogIn(string line)
    {
        (var user, _user) = (_user, _user is null && line != "" ? line : null);
        _isLoggedIn = user == Active["Username"] && line == Active["Password"];
        return _isLoggedIn ? "Type 'help' to get command usages\r\n> "
            : _user is null ? "login: "
            : "password: ";
    }

    private string Obey(string[] words)
    {
        switch (words)
        {
            case ["exit"]:
                (_isLoggedIn, _user) = (false, null);
                return "OK\r\n";
            case ["reboot"]:
                _unit.Restart();
                return "";
            case ["save"]:
                _saved = new(_edited);
                return "OK\r\n> ";
            case ["factorydefault"] or ["factorydefault", "-ip"]:
                string[] kept = words.Length == 1 ? [] : [.. KeysOf("ip", "static")!, .. KeysOf("ip", "pppoe")!];
                _edited = Factory.ToDictionary(
                    each => each.Key,
                    each => kept.Contains(each.Key) ? _edited[each.Key] : each.Value
                );
                return "OK\r\n> ";
            case ["set", var group, .. var values and [var mode, ..]]
                when KeysOf(group, mode) is { } keys
                    && values.Length <= keys.Length
                    && keys.Zip(values).All(each => Suits(each.First, each.Second)):
                keys.Zip(values).Where(each => each.Second != "*").ToList().ForEach(each => _edited[each.First] = each.Second);
                return "OK\r\n> ";
            default:
                return words switch
                {
                    [] => "",
                    ["get"] => string.Concat(Groups.Select(group => $"--- {group} ---\r\n{Show(group.ToLowerInvariant())}")),
                    ["get", var group] when Show(group) is { } shown => shown,
                    ["help", ..] =>
                        "set group par1 [par2 ...], get [group], factorydefault [-ip], help [group], save, exit, reboot\r\n",
                    _ => "ERROR\r\n",
                } + "> ";
        }
    }

    private string? Show(string group) =>
        group switch
        {
            "status" => $"Serial_no.: Rhio10-emulated\r\nMAC_address: 00-01-95-00-00-01\r\nF/W_REV.: V1.3.2\r\nCurrent_IP: "
                + $"{Active["IP_address"]}\r\n",
            "serial" => "Baudrate: 9600\r\nData_bits: 8_bits\r\nParity: None\r\nStop_bits: 1_bit\r\nFlow_control: None\r\n",
            _ => KeysOf(group, _edited[group == "ip" ? "IP_mode" : "Host_mode"]) is { } keys
                ? string.Concat(keys.Select(key => $"{key}: {_edited[key]}\r\n"))
                : null,
        };
}
