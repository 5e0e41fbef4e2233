using System.Net;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Platforms.Auxiliary.Plan;

/// <summary>A name or an IP address, with a port or without.</summary>
public sealed record HostAndPort(string Host, int? Port)
{
    public static ScalarValue<HostAndPort> Value { get; } =
        new(
            new ValueShape(
                ValueForm.Text,
                "a name or an IP address such as 192.168.1.40, and \":port\" if it is not the usual one"
            ),
            Parse
        );

    private static string? Parse(string text, out HostAndPort value)
    {
        var parts = text.Split(':');
        value = new HostAndPort(
            parts[0].ToLowerInvariant(),
            parts is [_, var digits] && ushort.TryParse(digits, out var port) ? port : null
        );
        if (
            parts.Length > 2
            || (parts.Length == 2 && value.Port is null or 0)
            || Uri.CheckHostName(parts[0]) == UriHostNameType.Unknown
        )
        {
            return "";
        }

        // The system would read 192.168.1 as 192.168.0.1, and 192.168.1.040 as 192.168.1.32.
        var isNumeric = parts[0].All(letter => letter is '.' or (>= '0' and <= '9'));
        return !isNumeric ? null
            : !IPAddress.TryParse(parts[0], out var address) || address.ToString() != parts[0]
                ? $"\"{parts[0]}\" is not an IP address; write four numbers from 0 to 255, with no leading zeros"
            : address.GetAddressBytes()[0] >= 224 ? $"{parts[0]} would reach every device that hears it; name one device"
            : null;
    }
}
