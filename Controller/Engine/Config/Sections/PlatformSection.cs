using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>
/// Reads <c>platforms:</c>, tells which platform an address belongs to, and lets each platform check its share.
/// </summary>
internal sealed class PlatformSection
{
    public static readonly Key<Located<string>> At = new("at", Values.Reference, "Give its address, such as \"at: 0-0-8\".")
    {
        IsRequired = true,
    };

    private static readonly Key<string> Type = new("type", Values.Text, "Give the kind of board, such as \"type: opp\".")
    {
        IsRequired = true,
    };

    public static readonly Section Definition = new("platforms", "platform", [Type]) { MaxEntries = 256 };

    private readonly IReadOnlyList<IPlatform> _types;
    private readonly Problems _problems;
    private readonly List<(Entry Entry, IPlatform? Type)> _entries = [];

    public PlatformSection(ConfigReader reader, IReadOnlyList<IPlatform> types, Place start)
    {
        (_types, _problems) = (types, reader.Problems);
        var typeKey = new Key<IPlatform>(Type.Name, Values.Choice([.. types.Select(type => (type.Type, type))]), Type.Help);
        foreach (var entry in reader.Entries(Definition, KeysOf))
        {
            _entries.Add((entry, entry.Get(typeKey)));
            if (entry.Name.Contains('-'))
            {
                entry.Error(entry.Place, "a dash ends the platform's name in an address; use letters, digits and underscores");
            }
        }

        if (_entries.Count == 0)
        {
            _problems.Error(
                start,
                "the machine has no platforms; add a section such as \"platforms: { 0: { type: opp, serial: 0 } }\""
            );
        }
    }

    /// <summary>An address that cannot be read belongs to no platform, so it draws no further errors.</summary>
    public Address ReadAddress(Entry entry, Key<Located<string>> key)
    {
        if (entry.Get(key) is not { } written)
        {
            return new Address("", "", entry.Place);
        }

        // Word processors turn a typed dash into a longer one.
        var text = written.Value.Replace('–', '-').Replace('—', '-').Replace(" ", "");
        var parts = text.Split('-', 2);
        var named = _entries.Find(each => each.Entry.Name == parts[0]);
        var shortFor = _entries.FindAll(each => each.Type?.IsShortAddress(text) == true);
        if (shortFor is [var only] && (named.Entry is null || named.Type == only.Type))
        {
            return new Address(only.Entry.Name, text, written.Place);
        }

        if (parts.Length == 2 && named.Entry is not null)
        {
            return new Address(parts[0], parts[1], written.Place);
        }

        if (_entries.Count > 0)
        {
            var names = Spelling.Shorten(string.Join(", ", _entries.Select(each => each.Entry.Name)));
            entry.Error(
                key,
                $"\"{Spelling.Shorten(text)}\" is not an address: it must begin with a platform's name ({names}) and a dash, "
                    + "as in platform-card-number"
            );
        }

        return new Address("", "", written.Place);
    }

    public List<PlannedPlatform> Plan(MachineWiring wiring) =>
        [
            .. _entries
                .Where(each => each.Type is not null)
                .GroupBy(each => each.Type!, each => each.Entry)
                .Select(group =>
                {
                    string[] names = [.. group.Select(entry => entry.Name)];
                    var share = wiring.On(names);
                    return new PlannedPlatform(names, share, group.Key.Plan([.. group], share, _problems));
                }),
        ];

    /// <summary>While the type is unknown, the keys of every type pass, so that one slip is one error.</summary>
    private IReadOnlyList<Key> KeysOf(Node node)
    {
        var written = (node as MapNode)?.Pairs.FirstOrDefault(pair =>
            pair.Key.Text.Equals(Type.Name, StringComparison.OrdinalIgnoreCase)
        );
        var type = _types.FirstOrDefault(type =>
            type.Type.Equals((written?.Value as ScalarNode)?.Text, StringComparison.OrdinalIgnoreCase)
        );
        return
        [
            Type,
            .. type?.Keys
                ?? _types
                    .SelectMany(each => each.Keys)
                    .DistinctBy(key => key.Name)
                    .Select(key => key with { IsRequired = false }),
        ];
    }
}
