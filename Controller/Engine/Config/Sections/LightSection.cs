using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

public sealed record LightConfig(LightWiring Wiring, Label Label);

/// <summary>One entry under <c>lights:</c>: a single light, or with <c>count</c> a row.</summary>
public sealed record LightRowConfig(string Name, bool IsRow, IReadOnlyList<LightConfig> Lights);

internal sealed class LightSection
{
    public const int MaxLights = 50_000;

    private static readonly Key<Located<string>> At = PlatformSection.At with { IsRequired = false };
    private static readonly Key<Located<string>> Channel = new(
        "channel",
        Values.Reference,
        "Its first byte on a string, as an address."
    );
    private static readonly Key<Located<string>> After = new("after", Values.Reference, "The light that it follows.");
    private static readonly Key<int> Count = new("count", Values.Integer(1, 4096), "Makes a row of this many lights.");

    private static readonly Key<(LightKind Kind, string Channels)> Type = new(
        "type",
        new ScalarValue<(LightKind, string)>(
            new ValueShape(ValueForm.Text, "lamp, lamp_matrix or a pixel's colour order, such as rgb, grb, grbw or w"),
            ParseType
        ),
        "What kind of light it is."
    );

    private static readonly Key<IReadOnlyList<double>> EndPosition = Label.PositionKey with
    {
        Name = "end_position",
        Help = "Where the last light of a row is.",
    };

    public static readonly Section Definition = new(
        "lights",
        "light",
        [At, After, Channel, Type, Count, Label.TagsKey, Label.PositionKey, EndPosition]
    );

    private readonly PlatformSection _platforms;
    private readonly Dictionary<string, Entry> _entries;
    private readonly Dictionary<Entry, LightWiring> _firsts = [];

    private LightSection(List<Entry> entries, PlatformSection platforms) =>
        (_platforms, _entries) = (platforms, entries.ToDictionary(entry => entry.Name));

    public static List<LightRowConfig> Read(ConfigReader reader, PlatformSection platforms)
    {
        var entries = reader.Entries(Definition);
        var section = new LightSection(entries, platforms);
        var rows = new List<LightRowConfig>();
        var total = 0;
        foreach (var entry in entries)
        {
            if (total + entry.Get(Count, 1) > MaxLights)
            {
                entry.Error(entry.Place, $"a machine may have {MaxLights:N0} lights, and this makes more");
                break;
            }

            rows.Add(ReadRow(entry, section.FirstOf(entry), total));
            total += rows[^1].Lights.Count;
        }

        reader.Counts[Definition.Name] = total;
        return rows;
    }

    private static LightRowConfig ReadRow(Entry entry, LightWiring first, int firstIndex)
    {
        var (count, label, end) = (entry.Get(Count, 1), Label.Read(entry), Label.ReadPosition(entry, EndPosition));
        return new LightRowConfig(
            entry.Name,
            entry.Has(Count),
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => new LightConfig(
                        first with
                        {
                            Index = firstIndex + i,
                            Name = entry.Has(Count) ? $"{entry.Name}[{i + 1}]" : entry.Name,
                            Offset = first.Offset + (i * first.Channels.Length),
                        },
                        (label.Position, end) is ({ } a, { } b) && count > 1
                            ? label with
                            {
                                Position = new Position(
                                    a.X + ((b.X - a.X) * i / (count - 1)),
                                    a.Y + ((b.Y - a.Y) * i / (count - 1))
                                ),
                            }
                            : label
                    )),
            ]
        );
    }

    private static string? ParseType(string text, out (LightKind, string) type)
    {
        var word = text.ToLowerInvariant();
        type = word switch
        {
            "lamp" => (LightKind.Lamp, "w"),
            "lamp_matrix" => (LightKind.LampMatrix, "w"),
            _ => (LightKind.Pixel, word),
        };
        var isOrder = word.Length is > 0 and <= 4 && word.All("rgbw".Contains) && word.Distinct().Count() == word.Length;
        return isOrder || type.Item1 != LightKind.Pixel ? null : "";
    }

    /// <summary>Follows <c>after</c> back to a light with an address. A loop, not recursion: strings run to thousands.</summary>
    private LightWiring FirstOf(Entry entry)
    {
        var chain = new Stack<Entry>();
        var visited = new HashSet<Entry>();
        var previous = entry;
        while (previous is not null && !_firsts.ContainsKey(previous))
        {
            if (!visited.Add(previous))
            {
                previous.Error(
                    After,
                    "\"after\" leads round in a circle; give the first light of the string an address with \"at\""
                );
                previous = null;
                break;
            }

            chain.Push(previous);
            previous = ConfigReader.Find(previous, After, "light", _entries);
        }

        while (chain.TryPop(out var next))
        {
            _firsts[next] = Place(next, previous);
            previous = next;
        }

        return _firsts[entry];
    }

    private LightWiring Place(Entry entry, Entry? previous)
    {
        if (new Key[] { At, After, Channel }.Count(entry.Has) != 1 && (entry.IsSound || entry.Has(After)))
        {
            entry.Error(entry.Place, "give exactly one of \"at\", \"after\" and \"channel\"");
        }

        var before = previous is null ? null : _firsts[previous];
        var (kind, channels) = entry.Get(Type, before is null ? (LightKind.Pixel, "rgb") : (before.LightKind, before.Channels));
        if (before is null)
        {
            if (entry.Has(Channel) && kind != LightKind.Pixel)
            {
                entry.Error(Channel, "\"channel\" counts the bytes of a pixel string; give a lamp its address with \"at\"");
            }

            var address = _platforms.ReadAddress(entry, entry.Has(Channel) ? Channel : At);
            return new LightWiring(0, entry.Name, address, kind) { Channels = channels, IsByteAddress = entry.Has(Channel) };
        }

        if (kind != before.LightKind)
        {
            entry.Error(
                After,
                $"it is not the same kind of light as \"{before.Name}\", so it cannot follow it; give it an address with \"at\""
            );
        }

        return before with
        {
            Name = entry.Name,
            At = before.At with { Place = entry.PlaceOf(After) },
            Channels = kind == before.LightKind ? channels : before.Channels,
            Offset = before.Offset + (previous!.Get(Count, 1) * before.Channels.Length),
        };
    }
}
