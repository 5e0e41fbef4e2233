using System.Net.Sockets;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Network;

namespace Backbox.Platforms.Links.Serving;

internal sealed class TcpPort : ServedPort
{
    private readonly Socket _listener;
    private readonly ILinkSet _links;

    public TcpPort(IEmulatedDevice device, TcpEndpoint wanted, ILinkSet links)
        : base(device)
    {
        _links = links;
        _listener = Loopback.Bind(wanted.Host, wanted.Port, Sockets.Listen);
        Endpoint = new TcpEndpoint(Loopback.Host, Loopback.PortOf(_listener));
    }

    public override Endpoint Endpoint { get; }

    public override void Tend(TimeSpan now)
    {
        while (_listener.Poll(0, SelectMode.SelectRead) && Sockets.TryAccept(_listener) is { } socket)
        {
            Admit(_links.Adopt(socket, $"{socket.RemoteEndPoint}"));
        }
    }

    public override void Dispose()
    {
        _listener.Dispose();
        base.Dispose();
    }
}
