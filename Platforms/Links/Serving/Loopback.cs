using System.Net;
using System.Net.Sockets;

namespace Backbox.Platforms.Links.Serving;

/// <summary>Emulated devices are never reachable from the network, and never reach out to it.</summary>
internal static class Loopback
{
    public const string Host = "127.0.0.1";

    public static Socket Bind(string wantedHost, int wantedPort, Func<IPEndPoint, Socket> bind)
    {
        try
        {
            return bind(new IPEndPoint(IPAddress.Loopback, Is(wantedHost) ? wantedPort : 0));
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied)
        {
            return bind(new IPEndPoint(IPAddress.Loopback, 0));
        }
    }

    public static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    private static bool Is(string host) =>
        IPAddress.TryParse(host, out var address)
            ? IPAddress.IsLoopback(address)
            : host.Equals("localhost", StringComparison.OrdinalIgnoreCase);
}
