using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Network;

namespace Backbox.Platforms.Links.Serving;

/// <summary>A device that connects to its host, and again whenever the connection is lost.</summary>
internal sealed class DiallingPort : ServedPort
{
    private static readonly TimeSpan Retry = 100.Ms();

    private readonly IConnector _connector;
    private readonly TcpEndpoint _host;
    private Task<Connection>? _attempt;
    private ILink? _link;
    private TimeSpan _nextAttempt;

    public DiallingPort(IEmulatedDevice device, TcpListenEndpoint wanted, IConnector connector)
        : base(device)
    {
        _connector = connector;
        _host = new TcpEndpoint(Loopback.Host, wanted.Port == 0 ? FreePort() : wanted.Port);
        Endpoint = new TcpListenEndpoint(Loopback.Host, _host.Port, wanted.Peer is null ? null : Loopback.Host);
    }

    public override Endpoint Endpoint { get; }

    public override void Tend(TimeSpan now)
    {
        if (_attempt is { IsCompleted: true })
        {
            (_link, _attempt, _nextAttempt) = (_attempt.Result.Link, null, now + Retry);
            if (_link is not null)
            {
                Admit(_link);
            }
        }
        else if (_attempt is null && _link is not { IsOpen: true } && now >= _nextAttempt)
        {
            _attempt = _connector.Open(_host);
        }
    }

    public override void Dispose()
    {
        // On loopback an attempt is answered at once, one way or the other.
        _attempt?.Result.Link?.Dispose();
        base.Dispose();
    }

    private static int FreePort()
    {
        using var probe = Loopback.Bind(Loopback.Host, 0, Sockets.Listen);
        return Loopback.PortOf(probe);
    }
}
