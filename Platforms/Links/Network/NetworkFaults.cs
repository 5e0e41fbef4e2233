using System.Net.Sockets;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Network;

internal static class NetworkFaults
{
    public static LinkFault Explain(Endpoint at, SocketException error) =>
        error.SocketErrorCode switch
        {
            SocketError.HostNotFound or SocketError.NoData or SocketError.TryAgain => new(
                LinkFaultKind.Missing,
                $"cannot look up the name in {at}: check its spelling, or give the IP address"
            ),
            SocketError.ConnectionRefused or SocketError.ConnectionReset => new(
                LinkFaultKind.Missing,
                $"{at} refused the connection: check the port number, and that no other host is connected"
            ),
            SocketError.TimedOut or SocketError.HostUnreachable or SocketError.HostDown or SocketError.NetworkUnreachable => new(
                LinkFaultKind.Missing,
                $"{at} does not answer: check its power, its network cable and its address"
            ),
            SocketError.AddressAlreadyInUse => new(
                LinkFaultKind.Busy,
                $"another program listens on {at}: stop it, or choose another port"
            ),
            SocketError.AddressNotAvailable when at is TcpListenEndpoint => new(
                LinkFaultKind.Missing,
                $"cannot listen on {at}: the address must be one of this computer's own"
            ),
            SocketError.AccessDenied => new(
                LinkFaultKind.Denied,
                $"no permission to use {at}: "
                    + (
                        at is TcpListenEndpoint
                            ? "choose a port above 1023"
                            : "check the firewall, and that it is no broadcast address"
                    )
            ),
            _ => new(LinkFaultKind.Other, $"cannot open {at}: {error.Message}"),
        };
}
