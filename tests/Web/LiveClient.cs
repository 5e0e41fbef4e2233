using System.Net.WebSockets;
using System.Text;

namespace Backbox.Tests.Web;

/// <summary>The WebSocket, as a builder's own script would use it.</summary>
internal sealed class LiveClient : IDisposable
{
    private readonly CancellationTokenSource _patience = new(60.Seconds());
    private readonly HttpMessageInvoker _direct = new(new SocketsHttpHandler { UseProxy = false });
    private int _sent;

    public ClientWebSocket Socket { get; } = new() { Options = { CollectHttpResponseDetails = true } };

    public JsonNode Hello { get; private set; } = null!;

    public static async Task<LiveClient> Open(Served served, string query = "")
    {
        var client = new LiveClient();
        await client.Connect(served, query);
        client.Hello = (await client.Next())!;
        return client;
    }

    /// <summary>The status with which the server answers the handshake.</summary>
    public static async Task<HttpStatusCode> Knock(Served served, params string[] headers)
    {
        using var client = new LiveClient();
        Array.ForEach(headers, header => client.Socket.Options.SetRequestHeader(header.Split(": ")[0], header.Split(": ")[1]));
        await client
            .Connect(served, "")
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return client.Socket.HttpStatusCode;
    }

    public Task Send(string text) =>
        Socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, _patience.Token);

    /// <param name="fields">Further fields, as JSON with no braces.</param>
    public async Task<JsonNode> Call(string path, string fields = "")
    {
        await Send($$"""{"id": {{++_sent}}, "do": "{{path}}"{{(fields == "" ? "" : ", ")}}{{fields}}}""");
        return await Until(message => (int?)message["id"] == _sent);
    }

    public async Task<JsonNode> Until(Func<JsonNode, bool> isWanted)
    {
        while (await Next() is { } message)
        {
            if (isWanted(message))
            {
                return message;
            }
        }

        throw new InvalidOperationException($"The socket was closed: {Socket.CloseStatusDescription}");
    }

    public async Task<WebSocketCloseStatus?> UntilClosed()
    {
        while (await Next() is not null) { }

        return Socket.CloseStatus;
    }

    public void Dispose()
    {
        Socket.Dispose();
        _direct.Dispose();
        _patience.Dispose();
    }

    private Task Connect(Served served, string query) =>
        Socket.ConnectAsync(new Uri($"ws://{served.Server.Address}/api/live{query}"), _direct, _patience.Token);

    private async Task<JsonNode?> Next()
    {
        using var message = new MemoryStream();
        for (var buffer = new byte[16384]; await Socket.ReceiveAsync(buffer, _patience.Token) is { CloseStatus: null } piece;)
        {
            message.Write(buffer, 0, piece.Count);
            if (piece.EndOfMessage)
            {
                return JsonNode.Parse(message.ToArray());
            }
        }

        return null;
    }
}
