using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Network;

/// <summary>
/// Makes connected sockets, blocking the calling thread. One asynchronous call would tie a socket to the runtime's own event
/// thread, which would then wake for every packet.
/// </summary>
internal static class Sockets
{
    private static readonly TimeSpan ConnectTimeout = 3.Seconds();
    private static readonly TimeSpan LookUpTimeout = 10.Seconds();
    private static readonly TimeSpan CancelCheck = 20.Ms();

    public static Socket Connect(TcpEndpoint endpoint, CancellationToken cancel)
    {
        var addresses = LookUp(endpoint.Host, cancel);
        for (var i = 0; ; i++)
        {
            try
            {
                var target = new IPEndPoint(addresses[i], endpoint.Port);
                return Prepared(NewTcp(target), socket => Dial(socket, target, cancel));
            }
            catch (SocketException) when (i + 1 < addresses.Length)
            {
                // The name has another address to try.
            }
        }
    }

    public static Socket Connect(UdpEndpoint endpoint, CancellationToken cancel)
    {
        var target = new IPEndPoint(LookUp(endpoint.Host, cancel)[0], endpoint.Port);
        if (ReachesMany(target.Address, LocalNetworks()))
        {
            throw new ArgumentException(
                "a broadcast or multicast address would drive every device that hears it; name one device"
            );
        }

        return Prepared(NewUdp(target), socket => socket.Connect(target));
    }

    public static Socket AcceptOne(TcpListenEndpoint endpoint, CancellationToken cancel)
    {
        var allowed = endpoint.Peer is null ? null : LookUp(endpoint.Peer, cancel);
        using var listener = Listen(new IPEndPoint(LookUp(endpoint.Address, cancel)[0], endpoint.Port));
        while (true)
        {
            var socket = Accept(listener, cancel);
            if (allowed is null || (socket.RemoteEndPoint is IPEndPoint peer && allowed.Contains(peer.Address)))
            {
                return socket;
            }

            socket.Dispose();
        }
    }

    public static Socket Listen(IPEndPoint local) => Prepared(NewTcp(local), socket =>
        {
            socket.Bind(local);
            socket.Listen();
        });

    public static Socket BindUdp(IPEndPoint local) => Prepared(NewUdp(local), socket => socket.Bind(local));

    public static Socket Accept(Socket listener, CancellationToken cancel)
    {
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            if (listener.Poll(CancelCheck, SelectMode.SelectRead) && TryAccept(listener) is { } socket)
            {
                return socket;
            }
        }
    }

    /// <summary>Returns null if nobody is waiting, or the caller has already given up.</summary>
    public static Socket? TryAccept(Socket listener)
    {
        try
        {
            return Prepared(listener.Accept(), Tune);
        }
        catch (SocketException error)
            when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.ConnectionAborted or SocketError.ConnectionReset)
        {
            return null;
        }
    }

    public static bool ReachesMany(IPAddress address, IEnumerable<(IPAddress Address, int PrefixLength)> localNetworks)
    {
        address = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        if (address.AddressFamily != AddressFamily.InterNetwork)
        {
            return address.IsIPv6Multicast;
        }

        var bits = Bits(address);
        return bits == uint.MaxValue
            || bits >> 28 == 0xE
            || localNetworks.Any(local =>
                local.PrefixLength < 31 && bits == (Bits(local.Address) | (uint.MaxValue >> local.PrefixLength))
            );

        static uint Bits(IPAddress address) => BinaryPrimitives.ReadUInt32BigEndian(address.GetAddressBytes());
    }

    private static IEnumerable<(IPAddress, int)> LocalNetworks() =>
        from adapter in NetworkInterface.GetAllNetworkInterfaces()
        from local in adapter.GetIPProperties().UnicastAddresses
        where local.Address.AddressFamily == AddressFamily.InterNetwork
        select (local.Address, local.PrefixLength);

    /// <summary>IPv4 comes first, since the boards know nothing else.</summary>
    private static IPAddress[] LookUp(string host, CancellationToken cancel)
    {
        if (IPAddress.TryParse(host, out var literal))
        {
            return [literal];
        }

        // The resolver takes an empty name to mean this computer.
        var lookUp = string.IsNullOrWhiteSpace(host) ? null : Dns.GetHostAddressesAsync(host, cancel);
        return
            lookUp is not null
            && Task.WaitAny([lookUp], (int)LookUpTimeout.TotalMilliseconds, cancel) == 0
            && lookUp.GetAwaiter().GetResult() is [_, ..] addresses
            ? [.. addresses.OrderBy(address => address.AddressFamily != AddressFamily.InterNetwork)]
            : throw new SocketException((int)SocketError.HostNotFound);
    }

    private static void Dial(Socket socket, IPEndPoint target, CancellationToken cancel)
    {
        Tune(socket);
        try
        {
            socket.Connect(target);
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            AwaitAnswer(socket, cancel);
        }

        // Dialling a local port that nobody has can, by chance, connect a socket to itself.
        if (target.Equals(socket.LocalEndPoint))
        {
            throw new SocketException((int)SocketError.ConnectionRefused);
        }
    }

    private static void AwaitAnswer(Socket socket, CancellationToken cancel)
    {
        var waited = Stopwatch.StartNew();
        while (!socket.Poll(CancelCheck, SelectMode.SelectWrite) && !socket.Poll(0, SelectMode.SelectError))
        {
            cancel.ThrowIfCancellationRequested();
            if (waited.Elapsed > ConnectTimeout)
            {
                throw new SocketException((int)SocketError.TimedOut);
            }
        }

        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int error and not 0)
        {
            throw new SocketException(error);
        }

        if (!socket.Connected)
        {
            throw new SocketException((int)SocketError.ConnectionRefused);
        }
    }

    /// <summary>Keep-alive notices within about ten seconds that a quiet board has lost its power.</summary>
    private static void Tune(Socket socket)
    {
        socket.NoDelay = true;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 5);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 1);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, 5);
    }

    private static Socket NewTcp(IPEndPoint at) =>
        new(at.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false };

    private static Socket NewUdp(IPEndPoint at) => new(at.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };

    private static Socket Prepared(Socket socket, Action<Socket> prepare)
    {
        try
        {
            prepare(socket);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
