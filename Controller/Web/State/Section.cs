using System.Buffers;
using System.Text.Json;

namespace Backbox.Controller.Web.State;

/// <summary>One key of the state. It remembers what it last took from a frame, and so knows what has changed.</summary>
internal abstract class Section(string name, Topics topic)
{
    public string Name { get; } = name;

    public Topics Topic { get; } = topic;

    public bool HasChanged { get; set; }

    /// <param name="scratch">A writer to borrow.</param>
    public abstract void Take(Frame frame, Utf8JsonWriter scratch);

    public abstract void Write(Utf8JsonWriter json, bool isWhole);
}

/// <summary>
/// Sent whole when anything in it changes. Garbage from any thread pauses the loop, so it builds nothing until then.
/// </summary>
/// <param name="read">The values that it is made from.</param>
/// <param name="describe">Is given a frame in which those have changed.</param>
internal sealed class WholeSection<T>(string name, Topics topic, Func<Frame, ReadOnlySpan<T>> read, Func<Frame, object?> describe)
    : Section(name, topic)
{
    private T[]? _values;
    private ArrayBufferWriter<byte> _json = new();
    private ArrayBufferWriter<byte> _spare = new();

    public override void Take(Frame frame, Utf8JsonWriter scratch)
    {
        var values = read(frame);
        if (_values is not null && values.SequenceEqual(_values, null))
        {
            return;
        }

        _values = values.ToArray();
        _spare.ResetWrittenCount();
        scratch.Reset(_spare);
        scratch.Put(describe(frame));
        scratch.Flush();
        (HasChanged, _json, _spare) = (!_spare.WrittenSpan.SequenceEqual(_json.WrittenSpan), _spare, _json);
    }

    public override void Write(Utf8JsonWriter json, bool isWhole) =>
        json.WriteRawValue(_json.WrittenSpan, skipInputValidation: true);
}

/// <summary>Devices by name, of which only those that have changed are sent.</summary>
internal sealed class DeviceSection<T>(string name, string[] names, Func<Frame, T[]> read, Action<Utf8JsonWriter, int, T> write)
    : Section(name, Topics.Devices)
    where T : struct, IEquatable<T>
{
    private readonly T[] _values = new T[names.Length];
    private readonly bool[] _changed = new bool[names.Length];

    public override void Take(Frame frame, Utf8JsonWriter scratch)
    {
        var values = read(frame);
        for (var index = 0; index < values.Length; index++)
        {
            HasChanged |= _changed[index] = !values[index].Equals(_values[index]);
            _values[index] = values[index];
        }
    }

    public override void Write(Utf8JsonWriter json, bool isWhole)
    {
        json.WriteStartObject();
        for (var index = 0; index < names.Length; index++)
        {
            if (isWhole || _changed[index])
            {
                json.WritePropertyName(names[index]);
                write(json, index, _values[index]);
            }
        }

        json.WriteEndObject();
    }
}
