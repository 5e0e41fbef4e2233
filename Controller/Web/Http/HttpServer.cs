using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.AspNetCore.WebSockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Backbox.Controller.Web.Http;

/// <summary>Kestrel by itself. The web host around it would read settings from the environment, and costs memory.</summary>
internal sealed class HttpServer(RequestDelegate answer) : IHttpApplication<HttpContext>, IServiceProvider
{
    private const int MostConnections = 100;

    public static async Task Run(Socket listener, RequestDelegate answer, CancellationToken stop)
    {
        var (logs, options) = (NullLoggerFactory.Instance, new KestrelServerOptions { AddServerHeader = false });
        options.Limits.MaxConcurrentConnections = MostConnections;
        options.Limits.MaxRequestBodySize = Api.Routes.LargestMessage;
        options.Limits.RequestHeadersTimeout = 10.Seconds();
        options.Listen(listener.LocalEndPoint!, listen => listen.Protocols = HttpProtocols.Http1);
        var transport = new SocketTransportOptions { CreateBoundListenSocket = _ => listener, MaxReadBufferSize = 64 * 1024 };
        var sockets = new WebSocketMiddleware(
            answer,
            Options.Create(new WebSocketOptions { KeepAliveInterval = 5.Seconds(), KeepAliveTimeout = 10.Seconds() }),
            logs
        );

        using var kestrel = new KestrelServer(
            Options.Create(options),
            new SocketTransportFactory(Options.Create(transport), logs),
            logs
        );
        await kestrel.StartAsync(new HttpServer(sockets.Invoke), CancellationToken.None);
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await kestrel.StopAsync(stop);
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) =>
        new DefaultHttpContext(contextFeatures) { RequestServices = this };

    public Task ProcessRequestAsync(HttpContext context) => answer(context);

    public void DisposeContext(HttpContext context, Exception? exception) { }

    /// <summary>File results ask for a logger, and nothing else is asked for.</summary>
    public object? GetService(Type serviceType) => serviceType == typeof(ILoggerFactory) ? NullLoggerFactory.Instance : null;
}
