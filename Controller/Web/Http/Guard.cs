using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Backbox.Controller.Web.Api;
using Microsoft.AspNetCore.Http;

namespace Backbox.Controller.Web.Http;

/// <summary>
/// Decides who may come in. Any site that the builder visits can make the browser call a loopback port, by its address or by a
/// name that the site points there, so the origin and the host are checked before the token is.
/// </summary>
/// <param name="token">Null on loopback.</param>
internal sealed class Guard(string? token, int port)
{
    public const string TokenParameter = "token";

    private const string Bearer = "Bearer ";

    /// <summary>Cookies do not tell ports apart, and one computer may run two machines.</summary>
    private readonly string _cookie = $"backbox-{port}";

    private readonly string _computer = Environment.MachineName;

    /// <summary>Returns null if the request may go on.</summary>
    public Reply? Check(HttpContext context) =>
        !IsOwnHost(context)
            ? Reply.Refuse(HttpStatusCode.Forbidden, "that host name is not this machine's; use the address that Backbox printed")
        : !IsOwnOrigin(context.Request) ? Reply.Refuse(HttpStatusCode.Forbidden, "requests from other sites are refused")
        : token is not null && !HasToken(context.Request)
            ? Reply.Refuse(
                HttpStatusCode.Unauthorized,
                "this needs the token; open the link that Backbox printed, or scan its QR code"
            )
        : null;

    /// <summary>Moves a link's token into a cookie. Returns whether the link had one.</summary>
    public bool Remember(HttpContext context)
    {
        if (token is null || !IsToken(context.Request.Query[TokenParameter]))
        {
            return false;
        }

        context.Response.Cookies.Append(
            _cookie,
            token,
            new CookieOptions
            {
                HttpOnly = true,
                SameSite = SameSiteMode.Lax,
                MaxAge = TimeSpan.FromDays(365),
            }
        );
        return true;
    }

    /// <summary>
    /// A browser names the origin of all that could change anything. Of the rest, only a link to a page may be foreign.
    /// </summary>
    private static bool IsOwnOrigin(HttpRequest request) =>
        request.Headers.Origin.Count > 0
            ? string.Equals(request.Headers.Origin, $"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase)
            : request.Headers["Sec-Fetch-Site"].ToString() is "" or "none" or "same-origin"
                || (
                    request.Headers["Sec-Fetch-Dest"] == "document"
                    && HttpMethods.IsGet(request.Method)
                    && Pages.IsPage(request.Path)
                );

    private static IPAddress Plain(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;

    private bool IsOwnHost(HttpContext context)
    {
        var host = new HostString(context.Request.Headers.Host.ToString()).Host;
        return IPAddress.TryParse(host, out var address)
            ? IPAddress.IsLoopback(address) || Plain(address).Equals(Plain(context.Connection.LocalIpAddress!))
            : Is("localhost") || (token is not null && (Is(_computer) || Is($"{_computer}.local")));

        bool Is(string name) => host.Equals(name, StringComparison.OrdinalIgnoreCase);
    }

    private bool HasToken(HttpRequest request) =>
        IsToken(request.Query[TokenParameter])
        || IsToken(request.Cookies[_cookie])
        || (
            request.Headers.Authorization.ToString() is var header
            && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
            && IsToken(header[Bearer.Length..])
        );

    private bool IsToken(string? given) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(given.AsSpan()), MemoryMarshal.AsBytes(token.AsSpan()));
}
