using System.Net;
using System.Net.Sockets;

namespace Backbox.Tests.Links;

internal static class LocalSockets
{
    public const string Address = "127.0.0.1";

    public static Socket Tcp(string address = Address) => Bound(SocketType.Stream, ProtocolType.Tcp, address);

    public static Socket Udp() => Bound(SocketType.Dgram, ProtocolType.Udp, Address);

    public static Socket Listener()
    {
        var socket = Tcp();
        socket.Listen();
        return socket;
    }

    public static int Port(this Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    public static int FreePort()
    {
        using var socket = Tcp();
        return socket.Port();
    }

    private static Socket Bound(SocketType type, ProtocolType protocol, string address)
    {
        var socket = new Socket(AddressFamily.InterNetwork, type, protocol);
        socket.ReceiveTimeout = (int)Host.Patience.TotalMilliseconds;
        socket.Bind(new IPEndPoint(IPAddress.Parse(address), 0));
        return socket;
    }
}
