using System.Net;
using System.Net.Sockets;
using Backbox.Platforms.Links.Network;
using static Backbox.Tests.Links.LocalSockets;

namespace Backbox.Tests.Links;

public class NetworkTests
{
    [Fact]
    public void A_connection_by_name_has_no_delay_and_keeps_alive()
    {
        using var listener = Listener();
        using var socket = Sockets.Connect(new TcpEndpoint("localhost", listener.Port()), CancellationToken.None);
        Assert.True(socket.NoDelay);
        Assert.NotEqual(0, socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_refused_connection_names_the_address(bool portable)
    {
        using var host = new Host(portable);
        using var notListening = Tcp();
        var fault = host.Refused(new TcpEndpoint(Address, notListening.Port()));
        Assert.Equal(LinkFaultKind.Missing, fault.Kind);
        Assert.StartsWith($"127.0.0.1:{notListening.Port()} refused the connection", fault.Message);
    }

    [SkippableFact]
    public void A_device_that_does_not_answer_times_out()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Linux ignores callers once a listener's queue is full.");
        using var host = new Host();
        using var listener = Tcp();
        listener.Listen(0);
        var endpoint = new TcpEndpoint(Address, listener.Port());
        host.Open(endpoint);
        Assert.Contains("does not answer: check its power", host.Refused(endpoint).Message);
    }

    [Fact]
    public void Nonsense_for_an_endpoint_is_a_fault_and_no_exception()
    {
        using var host = new Host();
        Assert.Contains("cannot look up", host.Refused(new TcpEndpoint("", 7152)).Message);
        Assert.Contains("127.0.0.1:70000", host.Refused(new UdpEndpoint(Address, 70000)).Message);
    }

    [SkippableTheory, InlineData(false), InlineData(true)]
    public void A_listening_host_lets_in_only_its_peer(bool portable)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Not every system has a second loopback address.");
        using var host = new Host(portable);
        var port = FreePort();
        var opening = host.Connector.Open(new TcpListenEndpoint(Address, port, Peer: "127.0.0.2"));

        using var stranger = Call(host, "127.0.0.3", port);
        Assert.Equal(0, stranger.Receive(new byte[1]));
        Assert.False(opening.IsCompleted);

        using var peer = Call(host, "127.0.0.2", port);
        peer.Send([4, 2]);
        Assert.Equal([4, 2], host.Receive(host.Linked(opening), 2));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Listening_ends_when_it_is_cancelled_or_the_connector_is_disposed_of(bool portable)
    {
        using var host = new Host(portable);
        using var cancel = new CancellationTokenSource(50.Ms());
        var endpoint = new TcpListenEndpoint(Address, 0);
        Assert.Contains("cancelled", host.Await(host.Connector.Open(endpoint, cancel.Token)).Fault?.Message);

        var opening = host.Connector.Open(endpoint);
        host.Dispose();
        Assert.True(SpinWait.SpinUntil(() => opening.IsCompletedSuccessfully, Host.Patience));
    }

    [Fact]
    public void Listening_on_a_port_in_use_is_busy()
    {
        using var host = new Host();
        using var other = Listener();
        Assert.Equal(LinkFaultKind.Busy, host.Refused(new TcpListenEndpoint(Address, other.Port())).Kind);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Datagrams_keep_their_edges_and_an_empty_one_closes_nothing(bool portable)
    {
        using var host = new Host(portable);
        using var device = Udp();
        var link = host.Open(new UdpEndpoint(Address, device.Port()));
        link.Write([1, 2]);
        link.Write([3]);

        var buffer = new byte[16];
        EndPoint sender = new IPEndPoint(IPAddress.Loopback, 0);
        Assert.Equal([2, 1], [device.ReceiveFrom(buffer, ref sender), device.Receive(buffer)]);

        Array.ForEach([3, 0, 5], length => device.SendTo(new byte[length], sender));
        var lengths = new List<int>();
        host.WaitFor(() =>
        {
            lengths.Add(link.Read(buffer));
            return lengths.Sum() == 8;
        });
        Assert.Equal([3, 5], lengths.Where(length => length > 0));
    }

    [SkippableTheory, InlineData(false), InlineData(true)]
    public void Refused_datagrams_leave_the_link_open_for_the_devices_return(bool portable)
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        using var host = new Host(portable);
        using var device = Udp();
        using var witness = Udp();
        var at = device.LocalEndPoint!;

        // A socket that is connected elsewhere keeps its port, while the system refuses our datagrams.
        device.Connect(witness.LocalEndPoint!);
        var link = host.Open(new UdpEndpoint(Address, device.Port()));
        for (var i = 0; i < 5; i++)
        {
            link.Write([1]);
            host.Connector.Wait(2.Ms());
            Assert.Equal(0, link.Read(new byte[8]));
        }

        link.Write([1]);
        host.PollFor(() => link.Backlog == 0);
        device.Dispose();
        using var returned = new UdpClient((IPEndPoint)at);
        link.Write([2]);
        host.PollFor(() => returned.Available > 0);
        IPEndPoint? sender = null;
        Assert.Equal([2], returned.Receive(ref sender));
        returned.Send([3], sender);
        Assert.Equal([3], host.Receive(link, 1));
    }

    [Theory]
    [InlineData("255.255.255.255", true)]
    [InlineData("::ffff:255.255.255.255", true)]
    [InlineData("192.168.1.255", true)]
    [InlineData("224.0.0.1", true)]
    [InlineData("ff02::1", true)]
    [InlineData("192.168.1.41", false)]
    [InlineData("10.0.0.255", false)]
    [InlineData("172.16.0.1", false)]
    public void Broadcast_and_multicast_addresses_are_told_from_single_devices(string address, bool reachesMany) =>
        Assert.Equal(
            reachesMany,
            Sockets.ReachesMany(
                IPAddress.Parse(address),
                [(IPAddress.Parse("192.168.1.7"), 24), (IPAddress.Parse("10.0.0.7"), 16), (IPAddress.Parse("172.16.0.1"), 32)]
            )
        );

    private static Socket Call(Host host, string from, int port)
    {
        Socket? socket = null;
        host.PollFor(() =>
        {
            socket?.Dispose();
            socket = Tcp(from);
            return Record.Exception(() => socket.Connect(IPAddress.Loopback, port)) is null;
        });
        return socket!;
    }
}
