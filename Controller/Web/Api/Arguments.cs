using System.Net;
using System.Text.Json;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Web.Api;

/// <summary>The JSON object that comes with a command. A value of the wrong kind refuses the request.</summary>
internal sealed class Arguments(Dictionary<string, JsonElement> values)
{
    private readonly HashSet<string> _read = [];

    public static Arguments Parse(ReadOnlySpan<byte> body)
    {
        try
        {
            body = body.StartsWith("\ufeff"u8) ? body[3..] : body;
            return new Arguments(
                body.Trim(" \t\r\n"u8).IsEmpty
                    ? []
                    : JsonElement
                        .Parse(body, new JsonDocumentOptions { MaxDepth = 8 })
                        .EnumerateObject()
                        .ToDictionary(each => each.Name, each => each.Value)
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw Wrong("send one JSON object with each key once, such as {\"time\": \"20ms\"}");
        }
    }

    /// <summary>Text, or a number or flag as it was written. Null if it is not given.</summary>
    public string? Scalar(string name) =>
        Get(name) switch
        {
            null => null,
            { ValueKind: JsonValueKind.String } text => Decode(name, text),
            { ValueKind: JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False } plain => plain.GetRawText(),
            _ => throw Wrong($"\"{name}\" takes a single value"),
        };

    public string Required(string name) => Scalar(name) ?? throw Wrong($"\"{name}\" is missing");

    public bool? Flag(string name) =>
        Get(name)?.ValueKind switch
        {
            null => null,
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw Wrong($"\"{name}\" takes true or false"),
        };

    public double? Number(string name) =>
        Get(name) is { } value ? NumberOf(value) ?? throw Wrong($"\"{name}\" takes a number") : null;

    public Position? Position(string name) =>
        Get(name) is not { } value ? null
        : value.ValueKind == JsonValueKind.Array
        && value.EnumerateArray().Select(NumberOf).ToList() is [>= 0 and <= 1 and var x, >= 0 and <= 1 and var y]
            ? new Position(x, y)
        : throw Wrong($"\"{name}\" takes two numbers from 0 to 1, such as [0.5, 0.25]");

    /// <summary>A misspelt key must not fire a coil for its usual time, or put a setting back to its default.</summary>
    public void RefuseUnread()
    {
        if (values.Keys.FirstOrDefault(name => !_read.Contains(name)) is { } unknown)
        {
            throw Wrong($"this takes no \"{Spelling.Shorten(unknown)}\"{Spelling.Suggest(unknown, _read)}");
        }
    }

    public static RefusedException Wrong(string why) => new(HttpStatusCode.BadRequest, why);

    private static double? NumberOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number) ? number : null;

    private static string Decode(string name, JsonElement text)
    {
        try
        {
            return text.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Wrong($"\"{name}\" is not valid Unicode");
        }
    }

    private JsonElement? Get(string name)
    {
        _read.Add(name);
        return values.TryGetValue(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;
    }
}
