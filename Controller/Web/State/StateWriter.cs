using System.Buffers;
using System.Text.Json;

namespace Backbox.Controller.Web.State;

/// <summary>Follows a run of frames, and writes the state or what has changed in it. It belongs to one thread.</summary>
internal sealed class StateWriter(Machine machine, Layout layout) : IDisposable
{
    public const int Format = 1;

    private readonly Section[] _sections = new Sections(machine, layout).All;
    private readonly Utf8JsonWriter _scratch = new(new ArrayBufferWriter<byte>(), Json.Options);
    private (TimeSpan Time, TimeSpan PlayTime) _at;

    /// <summary>The topics in which the latest frame differs from the one before.</summary>
    public Topics Changed { get; private set; }

    public void Take(Frame frame, Topics topics)
    {
        ForgetChanges();
        _at = (frame.Time, frame.PlayTime);
        foreach (var section in _sections)
        {
            if (topics.Has(section.Topic))
            {
                section.Take(frame, _scratch);
                Changed |= section.HasChanged ? section.Topic : Topics.None;
            }
        }
    }

    public void ForgetChanges()
    {
        Changed = Topics.None;
        Array.ForEach(_sections, static section => section.HasChanged = false);
    }

    /// <summary>Writes the fields of the whole state.</summary>
    public void Write(Utf8JsonWriter json, Topics topics, Fields media)
    {
        json.WriteNumber("format", Format);
        json.WriteString("name", machine.Config.Name);
        json.WriteBoolean("simulated", layout.IsSimulated);
        json.Put("media", media);
        Write(json, topics, isWhole: true);
    }

    public void WriteChanges(Utf8JsonWriter json, Topics topics) => Write(json, topics, isWhole: false);

    public void Dispose() => _scratch.Dispose();

    private void Write(Utf8JsonWriter json, Topics topics, bool isWhole)
    {
        json.WriteNumber("time", Json.Milliseconds(_at.Time));
        json.WriteNumber("play_time", Json.Milliseconds(_at.PlayTime));
        foreach (var section in _sections)
        {
            if (topics.Has(section.Topic) && (isWhole || section.HasChanged))
            {
                json.WritePropertyName(section.Name);
                section.Write(json, isWhole);
            }
        }
    }
}
