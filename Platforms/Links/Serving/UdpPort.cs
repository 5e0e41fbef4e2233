using System.Net;
using System.Net.Sockets;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Network;

namespace Backbox.Platforms.Links.Serving;

/// <summary>One socket, shown to the device as a link for each address that has sent to it.</summary>
internal sealed class UdpPort : ServedPort
{
    private const int MostPeers = 64;
    private const int MostDatagramsInOneStep = 256;

    private readonly Socket _socket;
    private readonly List<Peer> _peersByLastHeard = [];
    private readonly byte[] _buffer = new byte[65536];

    public UdpPort(IEmulatedDevice device, UdpEndpoint wanted)
        : base(device)
    {
        _socket = Loopback.Bind(wanted.Host, wanted.Port, Sockets.BindUdp);
        Endpoint = new UdpEndpoint(Loopback.Host, Loopback.PortOf(_socket));
    }

    public override Endpoint Endpoint { get; }

    public override void Tend(TimeSpan now)
    {
        for (var i = 0; i < MostDatagramsInOneStep && _socket.Poll(0, SelectMode.SelectRead); i++)
        {
            EndPoint sender = new IPEndPoint(IPAddress.Loopback, 0);
            try
            {
                var count = _socket.ReceiveFrom(_buffer, ref sender);
                PeerAt(sender).Inbox.TryAdd(_buffer.AsSpan(0, count));
            }
            catch (SocketException)
            {
                // Windows reports here that an earlier reply found its host gone.
            }
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _socket.Dispose();
    }

    private Peer PeerAt(EndPoint address)
    {
        var peer = _peersByLastHeard.Find(known => known.IsOpen && known.Address.Equals(address));
        if (peer is null)
        {
            Admit(peer = new Peer(_socket, address));
        }

        _peersByLastHeard.Remove(peer);
        _peersByLastHeard.Add(peer);

        // UDP never says that a host has gone, so the one that has been silent longest makes way.
        if (_peersByLastHeard.Count > MostPeers)
        {
            _peersByLastHeard[0].Dispose();
            _peersByLastHeard.RemoveAt(0);
        }

        return peer;
    }

    private sealed class Peer(Socket socket, EndPoint address) : ILink
    {
        public EndPoint Address => address;

        public PieceQueue Inbox { get; } = new();

        public string Name { get; } = $"{address}";

        public bool IsOpen { get; private set; } = true;

        public int Backlog => 0;

        public int Read(Span<byte> buffer) => IsOpen ? Inbox.Take(buffer) : 0;

        public void Write(ReadOnlySpan<byte> bytes)
        {
            try
            {
                if (IsOpen)
                {
                    socket.SendTo(bytes, address);
                }
            }
            catch (SocketException)
            {
                // A datagram may be lost.
            }
        }

        public void Dispose() => IsOpen = false;
    }
}
