using System.Net;
using Backbox.Controller.Web.Api;
using Backbox.Controller.Web.Live;
using Backbox.Controller.Web.State;
using Microsoft.AspNetCore.Http;

namespace Backbox.Controller.Web.Http;

/// <summary>Answers every request.</summary>
internal sealed class Site : IDisposable
{
    private const string ApiRoot = "/api/";
    private const string MediaRoot = "/media/";

    private const string PagePolicy =
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'";

    /// <summary>The builder's own page may have scripts of its own. A picture may not, wherever it came from.</summary>
    private const string OwnPagePolicy = "frame-ancestors 'self'";
    private const string MediaPolicy = "script-src 'none'; frame-ancestors 'self'";

    private readonly Machine _machine;
    private readonly Observer _observer;
    private readonly Guard _guard;
    private readonly Action<string> _warn;
    private readonly MediaFolder _media;
    private readonly Layout _layout;
    private readonly Routes _routes;
    private readonly Publisher _publisher;
    private readonly RateLimit _rate = new();

    public Site(Machine machine, Observer observer, Operator hands, WebOptions options, Guard guard, Action<string> warn)
    {
        (_machine, _observer, _guard, _warn) = (machine, observer, guard, warn);
        (_media, _layout) = (new MediaFolder(machine.Config.Folder), new Layout(machine, options));
        _publisher = new Publisher(machine, observer, _layout, warn);
        _routes = new Routes(machine.Mailbox, hands, _layout, _publisher.RefreshSoon);
    }

    public async Task Answer(HttpContext context)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        (headers.CacheControl, headers.XContentTypeOptions, headers.ContentSecurityPolicy) = ("no-cache", "nosniff", PagePolicy);
        (headers["Referrer-Policy"], headers["Cross-Origin-Resource-Policy"]) = ("same-origin", "same-origin");
        try
        {
            var path = request.Path.Value is { Length: > 1 } given ? given.TrimEnd('/') : "/";
            await (
                _guard.Check(context)
                ?? (
                    path.StartsWith(ApiRoot, StringComparison.Ordinal)
                        ? await CallApi(context, path[ApiRoot.Length..])
                        : FindFile(context, path)
                )
            ).ExecuteAsync(context);
        }
        catch (RefusedException refusal)
        {
            await refusal.Reply.ExecuteAsync(context);
        }
        catch (BadHttpRequestException bad) when (!context.Response.HasStarted)
        {
            var isTooLarge = bad.StatusCode == StatusCodes.Status413PayloadTooLarge;
            await (isTooLarge ? Routes.TooLarge : Reply.Refuse(HttpStatusCode.BadRequest, bad.Message)).ExecuteAsync(context);
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested && !context.Response.HasStarted)
        {
            _warn($"a request from a browser failed: {error.Message}");
            await Reply.Refuse(HttpStatusCode.InternalServerError, error.Message).ExecuteAsync(context);
        }
    }

    public void Dispose() => _publisher.Dispose();

    private static bool IsRead(HttpRequest request) => HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    private static Reply WrongMethod(HttpContext context, string right)
    {
        context.Response.Headers.Allow = right;
        return Reply.Refuse(HttpStatusCode.MethodNotAllowed, $"this takes {right}");
    }

    private IResult FindFile(HttpContext context, string path)
    {
        if (!IsRead(context.Request))
        {
            return WrongMethod(context, HttpMethods.Get);
        }

        if (Pages.IsPage(path) && _guard.Remember(context))
        {
            return TypedResults.Redirect(
                path + QueryString.Create(context.Request.Query.Where(each => each.Key != Guard.TokenParameter))
            );
        }

        var name =
            path == Pages.Display ? MediaFolder.OwnDisplay
            : path.StartsWith(MediaRoot, StringComparison.Ordinal) ? path[MediaRoot.Length..]
            : "";
        if (_media.Find(name) is not { } file)
        {
            return Pages.Find(path) ?? Reply.Refuse(HttpStatusCode.NotFound, "there is no such page or file");
        }

        context.Response.Headers.ContentSecurityPolicy = name.EndsWith(".html", StringComparison.Ordinal)
            ? OwnPagePolicy
            : MediaPolicy;
        return file;
    }

    private async Task<IResult> CallApi(HttpContext context, string path)
    {
        if (path != Routes.AllOff && !_rate.TryTake())
        {
            return RateLimit.Refusal;
        }

        if (path is "state" or "live" || Exports.Has(path))
        {
            return !IsRead(context.Request) ? WrongMethod(context, HttpMethods.Get)
                : path == "live" ? await Attach(context)
                : path == "state" ? await ReadState(context.Request)
                : Exports.Of(path, await _machine.Mailbox.Answer(_observer.ReadData));
        }

        if (!HttpMethods.IsPost(context.Request.Method))
        {
            return Routes.Has(path) ? WrongMethod(context, HttpMethods.Post) : Routes.Unknown;
        }

        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        return await _routes.Call(path, Arguments.Parse(body.ToArray()));
    }

    private async Task<IResult> ReadState(HttpRequest request)
    {
        var (topics, frame) = (TopicNames.Parse(request.Query["topics"]), new Frame(_machine));
        await _machine.Mailbox.Answer(() => _observer.Capture(frame, topics, topics));
        using var state = new StateWriter(_machine, _layout);
        state.Take(frame, topics);
        return TypedResults.Bytes(Json.Write(json => state.Write(json, topics, _media.Describe())), Json.ContentType);
    }

    private async Task<IResult> Attach(HttpContext context)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            return Reply.Refuse(HttpStatusCode.BadRequest, "this is a WebSocket");
        }

        using var viewer = new Viewer(TopicNames.Parse(context.Request.Query["topics"]), _media.Describe(), _routes);
        if (!_publisher.TryAdd(viewer))
        {
            return Reply.Refuse(HttpStatusCode.ServiceUnavailable, $"{Publisher.MostViewers} pages are open already; close one");
        }

        try
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            await viewer.Run(socket, context.RequestAborted);
        }
        finally
        {
            _publisher.Remove(viewer);
        }

        if (viewer.HasStalled)
        {
            _warn("a browser stopped reading, and was dropped");
            context.Abort();
        }

        return TypedResults.Empty;
    }
}
