using System.Text;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config;

/// <summary>Hands out the merged sections as entries, and finds the devices that they name.</summary>
internal sealed class ConfigReader(IReadOnlyList<(ScalarNode Key, Node Value)> topLevel, Problems problems)
{
    public const int LongestName = 64;

    public Problems Problems => problems;

    /// <summary>How many entries each section that has been read holds.</summary>
    public Dictionary<string, int> Counts { get; } = [];

    /// <summary>The names of the entries that have been read, faulty ones too, by kind.</summary>
    public Dictionary<string, IReadOnlyList<string>> Names { get; } = [];

    public bool Has(Section section) => Parts(section).Any();

    /// <summary>
    /// The entries of a section, in the order written. Faulty ones come too, so that naming them is no second error.
    /// </summary>
    public List<Entry> Entries(Section section, Func<Node, IReadOnlyList<Key>>? keysOf = null)
    {
        var entries = new List<Entry>();
        var seen = new Dictionary<string, Place>();
        foreach (var (name, node) in Pairs(section))
        {
            if (entries.Count == section.MaxEntries)
            {
                problems.Error(name.Place, $"a machine may have {section.MaxEntries:N0} {section.Name}, and this is one more");
                break;
            }

            if (!seen.TryAdd(name.Text, name.Place))
            {
                var first = seen[name.Text].SeenFrom(name.Place);
                problems.Error(
                    name.Place,
                    $"{section.Kind} \"{name.Text}\" is defined twice (first at {first}); rename or remove one"
                );
                continue;
            }

            if (
                name.Text.Length is 0 or > LongestName
                || !name.Text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-')
            )
            {
                problems.Error(
                    name.Place,
                    $"\"{Spelling.Shorten(name.Text)}\" cannot be a name; use up to {LongestName} letters, digits and underscores"
                        + (Ascii.IsValid(name.Text) ? "" : ". If that is not what you typed, save the file as UTF-8")
                );
            }

            entries.Add(new Entry(section.Kind!, name.Text, name.Place, node, keysOf?.Invoke(node) ?? section.Keys, problems));
        }

        Counts[section.Name] = entries.Count;
        Names[section.Kind!] = entries.ConvertAll(entry => entry.Name);
        return entries;
    }

    /// <summary>A section that has keys of its own, or null if the machine has none.</summary>
    public Entry? Settings(Section section) =>
        Parts(section).Select(part => part.Key).FirstOrDefault() is { } key
            ? new Entry(section.Name, "", key.Place, new MapNode(key.Place, [.. Pairs(section)]), section.Keys, problems)
            : null;

    /// <summary>
    /// The device that a key names. Null if the key is absent, or after an error that suggests the nearest name.
    /// </summary>
    public static T? Find<T>(Entry entry, Key<Located<string>> key, string kind, IReadOnlyDictionary<string, T> devices)
        where T : class => entry.Get(key) is { } name ? Find(entry, name, kind, devices) : null;

    public static T? Find<T>(Entry entry, Located<string> name, string kind, IReadOnlyDictionary<string, T> devices)
        where T : class
    {
        if (!devices.TryGetValue(name.Value, out var device))
        {
            var wayOut = entry.Suggest(name.Value, devices.Keys) is not "" and var suggestion
                ? suggestion
                : "; add it, or name another";
            entry.Error(name.Place, $"there is no {kind} \"{Spelling.Shorten(name.Value)}\"{wayOut}");
        }

        return device;
    }

    private IEnumerable<(ScalarNode Key, Node Value)> Parts(Section section) =>
        topLevel.Where(pair => pair.Key.Text.Equals(section.Name, StringComparison.OrdinalIgnoreCase));

    private IEnumerable<(ScalarNode Key, Node Value)> Pairs(Section section)
    {
        foreach (
            var (_, node) in Parts(section)
                .Where(part => part.Value is not (MapNode or { IsEmpty: true } or ListNode { Items: [] }))
        )
        {
            var line = section.Kind is null ? $"{section.Keys[0].Name}: ..." : $"NAME: {{ {section.Keys[0].Name}: ... }}";
            problems.Error(node.Place, $"{section.Name}: expected indented lines of the form \"{line}\", with no dash in front");
        }

        return Parts(section).SelectMany(part => (part.Value as MapNode)?.Pairs ?? []);
    }
}
