using System.Net;
using System.Net.Sockets;

namespace Backbox.Controller.Cli.Hosting;

internal static class ListenAddress
{
    public const string Expected =
        "--listen takes an IP address and a port: 127.0.0.1:5780 for this computer alone, or 0.0.0.0:5780 for the network.";

    /// <summary>
    /// Returns null if it is not HOST:PORT. A bare number would pass for an IPv4 address, so only the dotted form is taken.
    /// </summary>
    public static IPEndPoint? Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(colon, 0)];
        var address =
            host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
            : IPAddress.TryParse(host, out var parsed)
            && (parsed.AddressFamily == AddressFamily.InterNetwork ? host == parsed.ToString() : host.StartsWith('['))
                ? parsed
            : null;
        return address is not null && ushort.TryParse(text[(colon + 1)..], out var port) ? new IPEndPoint(address, port) : null;
    }
}
