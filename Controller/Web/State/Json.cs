using System.Buffers;
using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Engine.Devices;

namespace Backbox.Controller.Web.State;

/// <summary>A JSON object that has yet to be written.</summary>
internal sealed class Fields : Dictionary<string, object?>
{
    public Fields() { }

    public Fields(IEnumerable<KeyValuePair<string, object?>> first)
        : base(first) { }
}

/// <summary>Writes the engine's values as the API has them: a time in milliseconds, a device by its name.</summary>
internal static class Json
{
    public const string ContentType = "application/json; charset=utf-8";

    /// <summary>It is never put inside HTML, and quotation marks in messages should be legible to someone with curl.</summary>
    public static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <param name="fill">Writes the fields of one object.</param>
    public static ReadOnlyMemory<byte> Write(Action<Utf8JsonWriter> fill)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            fill(json);
            json.WriteEndObject();
        }

        return buffer.WrittenMemory;
    }

    public static double Milliseconds(TimeSpan time) => Math.Round(time.TotalMilliseconds, 3);

    public static void Put(this Utf8JsonWriter json, string name, object? value)
    {
        json.WritePropertyName(name);
        json.Put(value);
    }

    public static void PutAll(this Utf8JsonWriter json, IDictionary fields)
    {
        foreach (DictionaryEntry field in fields)
        {
            json.Put($"{field.Key}", field.Value);
        }
    }

    public static void Put(this Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null or double and (double.NaN or double.PositiveInfinity or double.NegativeInfinity):
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value));
                break;
            case double or TimeSpan:
                json.WriteNumberValue(value is TimeSpan time ? Milliseconds(time) : (double)value);
                break;
            case Position position:
                json.Put(new[] { Math.Round(position.X, 4), Math.Round(position.Y, 4) });
                break;
            case IDictionary fields:
                json.WriteStartObject();
                json.PutAll(fields);
                json.WriteEndObject();
                break;
            case IEnumerable items and not string:
                json.WriteStartArray();
                foreach (var item in items)
                {
                    json.Put(item);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue(
                    value switch
                    {
                        Device device => device.Name,
                        Enum word => JsonNamingPolicy.SnakeCaseLower.ConvertName(word.ToString()),
                        _ => value.ToString(),
                    }
                );
                break;
        }
    }
}
