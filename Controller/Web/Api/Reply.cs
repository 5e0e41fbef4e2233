using System.Net;
using System.Text.Json;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Web.State;
using Microsoft.AspNetCore.Http;

namespace Backbox.Controller.Web.Api;

/// <summary>The answer to a command, over HTTP and the WebSocket alike.</summary>
internal sealed record Reply(HttpStatusCode Status, Fields Fields) : IResult
{
    public static readonly Reply Done = With([]);

    /// <summary>The real answer, for a line of Lua that waits.</summary>
    public Task<Reply>? Later { get; init; }

    public bool IsDone => Status == HttpStatusCode.OK;

    public static Reply With(Fields fields) => new(HttpStatusCode.OK, fields);

    public static Reply Refuse(HttpStatusCode status, string why) => new(status, new Fields { ["error"] = why });

    /// <param name="refusal">Why the machine would not, or null if it did.</param>
    public static Reply Unless(string? refusal) => refusal is null ? Done : Refuse(HttpStatusCode.Conflict, refusal);

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteBoolean("ok", IsDone);
        json.PutAll(Fields);
    }

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        response.StatusCode = (int)Status;
        if (Status == HttpStatusCode.Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        if (!IsDone && httpContext.Request.Headers.Accept.ToString().StartsWith("text/html", StringComparison.Ordinal))
        {
            response.ContentType = "text/plain; charset=utf-8";
            await response.WriteAsync($"Backbox: {Fields["error"]}.\n");
            return;
        }

        await TypedResults.Bytes(Json.Write(WriteFields), Json.ContentType).ExecuteAsync(httpContext);
    }
}

/// <summary>Ends a request with a refusal, from however deep.</summary>
internal sealed class RefusedException(HttpStatusCode status, string why) : Exception(why)
{
    public Reply Reply => Reply.Refuse(status, Message);
}

internal static class MailboxCalls
{
    private static readonly TimeSpan Patience = 10.Seconds();

    /// <summary>Asks the loop, and refuses the request if the loop is too busy or has stopped.</summary>
    public static async Task<T> Answer<T>(this Mailbox mailbox, Func<T> work)
    {
        var answer = mailbox.Ask(work);
        try
        {
            return await answer.WaitAsync(Patience);
        }
        catch (Exception error) when (error is TimeoutException or InvalidOperationException)
        {
            throw new RefusedException(
                HttpStatusCode.ServiceUnavailable,
                error is TimeoutException ? "the machine did not answer" : error.Message
            );
        }
    }
}
