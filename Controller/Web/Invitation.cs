using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using QRCoder;

namespace Backbox.Controller.Web;

/// <summary>Tells the user where the pages are.</summary>
public static class Invitation
{
    /// <summary>The library's margin is four modules wide, and two are enough for a screen.</summary>
    private const int SpareMargin = 2;

    /// <param name="hasColour">Whether the code may set its own colours. Without them it suits a dark terminal.</param>
    public static IReadOnlyList<string> For(WebServer server, bool hasColour)
    {
        if (server.Token is null)
        {
            return [$"Open http://{server.Address}/ in a browser."];
        }

        var links = Reachable(server.Address.Address)
            .Select(each => $"http://{new IPEndPoint(each, server.Address.Port)}/?token={server.Token}")
            .ToList();
        return
        [
            .. QrCode(links[0]).Select(line => hasColour ? $"\e[97;40m{line}\e[0m" : line),
            .. links.Select((link, index) => index == 0 ? $"Scan the code, or open {link}" : $"                    or {link}"),
            "Whoever has this link can fire the coils.",
        ];
    }

    /// <summary>Two rows of modules to a line, with the light ones drawn.</summary>
    private static List<string> QrCode(string text)
    {
        using var code = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.L);
        var inside = Enumerable.Range(SpareMargin, code.ModuleMatrix.Count - (2 * SpareMargin)).ToList();
        return
        [
            .. inside
                .Where(row => row % 2 == 0)
                .Select(row =>
                    string.Concat(
                        inside.Select(column =>
                            "█▄▀ "[(code.ModuleMatrix[row][column] ? 1 : 0) + (code.ModuleMatrix[row + 1][column] ? 2 : 0)]
                        )
                    )
                ),
        ];
    }

    /// <summary>A network with a gateway comes first: that is the one that a phone is on.</summary>
    private static IEnumerable<IPAddress> Reachable(IPAddress listening) =>
        !listening.Equals(IPAddress.Any) && !listening.Equals(IPAddress.IPv6Any)
            ? [listening]
            : NetworkInterface
                .GetAllNetworkInterfaces()
                .Where(each => each.OperationalStatus != OperationalStatus.Down)
                .Select(each => each.GetIPProperties())
                .OrderBy(each => each.GatewayAddresses.Count == 0)
                .SelectMany(each => each.UnicastAddresses)
                .Select(each => each.Address)
                .Where(each => each.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(each))
                .DefaultIfEmpty(IPAddress.Loopback);
}
