using System.Text.RegularExpressions;

namespace Backbox.Controller.Mpf.Reading;

/// <summary>The original's merged config, handed out section by section. What nobody asks for is reported as left out.</summary>
internal sealed partial class MpfConfig
{
    private const int MostNamesListed = 12;

    private readonly Dictionary<string, (ScalarNode Key, Node Value)> _sections;
    private readonly Dictionary<string, Block> _settings = [];
    private readonly HashSet<string> _taken = [];
    private readonly List<Block> _blocks = [];
    private readonly HashSet<string> _names;

    public MpfConfig(MpfFiles files, Notes notes)
    {
        (Files, Notes) = (files, notes);
        _sections = files.Root.Pairs.ToDictionary(pair => pair.Key.Text);
        _names = files
            .Root.Pairs.SelectMany(section => (section.Value as MapNode)?.Pairs ?? [])
            .Select(device => device.Key.Text)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        Version = files.Version ?? GuessVersion();
        if (Version is < 4 or > 6)
        {
            throw new ImportException(
                $"{files.Start}: this is config version {Version}, and Backbox imports versions 4 to 6"
                    + (Version < 4 ? "; bring it up to date with \"mpf migrate\" first" : "")
            );
        }

        if (files.Version is null)
        {
            notes.Fault(
                files.Start,
                $"the file does not begin with #config_version=; going by its settings, it is read as version {Version}"
            );
        }
    }

    public MpfFiles Files { get; }

    public Notes Notes { get; }

    public int Version { get; }

    /// <summary>A list, whether it is written with dashes or with commas.</summary>
    public static List<Located<string>> ListOf(Node? node, bool atSpaces)
    {
        var items = node switch
        {
            ListNode list => list.Items.OfType<ScalarNode>(),
            ScalarNode text => MpfValues.Split(text.Text, atSpaces).Select(item => text with { Text = item }),
            _ => [],
        };
        return [.. items.Where(item => !MpfValues.IsNone(item)).Select(item => new Located<string>(item.Text.Trim(), item.Place))];
    }

    /// <summary>The value at a path of keys, without saying that it has been dealt with.</summary>
    public static Node? Peek(Node? node, params IEnumerable<string> path) =>
        path.Aggregate(node, (at, key) =>
            (at as MapNode)?.Pairs.LastOrDefault(pair => pair.Key.Text.Equals(key, StringComparison.OrdinalIgnoreCase)).Value
        );

    /// <summary>Early releases of version 5 split lists at spaces too. What makes sense whole stays whole.</summary>
    public List<Located<string>> ListOf(Node? node) =>
        Version == 5 && node is ScalarNode
            ?
            [
                .. ListOf(node, atSpaces: false)
                    .SelectMany(item =>
                        _names.Contains(item.Value) || item.Value.Contains(" {") || MpfValues.Milliseconds(item.Value) is not null
                            ? [item]
                            : ListOf(new ScalarNode(item.Place, item.Value), atSpaces: true)
                    ),
            ]
            : ListOf(node, atSpaces: Version == 4);

    public bool Has(string section) => _sections.ContainsKey(section);

    public void Track(Block block) => _blocks.Add(block);

    /// <summary>A section that has settings of its own. An absent one is empty.</summary>
    public Block Settings(string section) =>
        _settings.TryGetValue(section, out var known)
            ? known
            : _settings[section] = new Block(
                this,
                section,
                section,
                null,
                _sections.GetValueOrDefault(section).Key?.Place ?? Files.Start,
                Pairs(section)
            );

    /// <summary>A setting that has slipped out to the level of the names is given back to the device above it.</summary>
    public List<Block> Devices(string section, string kind)
    {
        var devices = new List<(ScalarNode Name, List<(ScalarNode, Node)> Settings)>();
        foreach (var (key, value) in Pairs(section))
        {
            if (value is MapNode || MpfValues.IsNone(value))
            {
                devices.Add((key, [.. (value as MapNode)?.Pairs ?? []]));
            }
            else if (devices is [.., var above] && above.Name.Place.File == key.Place.File)
            {
                above.Settings.Add((key, value));
                Notes.Fault(
                    key.Place,
                    $"\"{Spelling.Shorten(key.Text)}\" stands where the name of a {kind} belongs; "
                        + $"it is read as a setting of \"{Spelling.Shorten(above.Name.Text)}\""
                );
            }
            else
            {
                Notes.Fault(
                    key.Place,
                    $"{kind} \"{Spelling.Shorten(key.Text)}\" has no settings indented under it, so it is left out"
                );
            }
        }

        return devices.ConvertAll(device => new Block(this, section, kind, device.Name, device.Name.Place, device.Settings));
    }

    public IReadOnlyList<(ScalarNode Key, Node Value)> Pairs(string section)
    {
        _taken.Add(section);
        if (_sections.TryGetValue(section, out var found) && found.Value is not MapNode && !MpfValues.IsNone(found.Value))
        {
            Notes.Fault(
                found.Key.Place,
                $"{section} should hold indented lines of the form \"name:\", with no dash in front, so it is left out"
            );
        }

        return (found.Value as MapNode)?.Pairs ?? [];
    }

    /// <summary>
    /// What a placeholder such as <c>settings.x</c> or <c>3 if machine.y == 1 else 5</c> gives on a new machine.
    /// </summary>
    public string? Evaluate(string text)
    {
        if (Variable().Match(text) is { Success: true } variable)
        {
            var name = variable.Groups["name"].Value;
            string[] path =
                variable.Groups["kind"].Value == "machine"
                    ? ["machine_vars", name, "initial_value"]
                    : ["settings", name, "default"];
            return (Peek(Files.Root, path) as ScalarNode)?.Text;
        }

        var parts = Choice().Match(text).Groups;
        if (!parts[0].Success || Evaluate(parts["variable"].Value) is not { } value)
        {
            return null;
        }

        var chosen = parts[(value == parts["other"].Value) == (parts["test"].Value == "==") ? "then" : "else"].Value;
        return Evaluate(chosen) ?? chosen;
    }

    public void ReportUnread()
    {
        _blocks.ForEach(block => block.ReportUnread());
        foreach (var (key, value) in _sections.Values.Where(section => !_taken.Contains(section.Key.Text)))
        {
            if (MpfWords.Misspelt(key.Text, _taken) is { } meant)
            {
                Notes.Fault(
                    key.Place,
                    $"MPF has no section \"{Spelling.Shorten(key.Text)}\", so it is left out; did you mean \"{meant}\"?"
                );
                continue;
            }

            var entries = (value as MapNode)?.Pairs.Select(pair => new Located<string>(pair.Key.Text, pair.Key.Place))
                ?? ListOf(value);
            foreach (var inFile in entries.DefaultIfEmpty(new("(no names)", key.Place)).GroupBy(entry => entry.Place.File))
            {
                var names = inFile.Select(entry => Spelling.Shorten(entry.Value)).ToList();
                var shown = key.Text == "modes" ? names.Count : Math.Min(names.Count, MostNamesListed);
                var rest = shown < names.Count ? $" and {names.Count - shown} more" : "";
                Notes.LeftOut(
                    inFile.Key == key.Place.File ? key.Place : inFile.First().Place,
                    $"{key.Text}: {string.Join(", ", names[..shown])}{rest}"
                );
            }
        }
    }

    /// <summary>Versions 5 and 6 mean the same by all that is carried over, but for <c>subtype: matrix</c>.</summary>
    private int GuessVersion() =>
        Has("leds")
        || Has("matrix_lights")
        || (Peek(Files.Root, "coils") as MapNode)?.Pairs.Any(coil => Peek(coil.Value, "pulse_ms") is not null) == true
            ? 4
            : 5;

    [GeneratedRegex(@"^\(?(?<kind>machine|settings)\.(?<name>\w+)\)?$")]
    private static partial Regex Variable();

    [GeneratedRegex(@"^(?<then>[\w.]+) if (?<variable>[\w.]+) ?(?<test>[=!]=) ?(?<other>\w+) else (?<else>[\w.]+)$")]
    private static partial Regex Choice();
}
