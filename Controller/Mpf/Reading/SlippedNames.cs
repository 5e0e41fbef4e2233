namespace Backbox.Controller.Mpf.Reading;

/// <summary>
/// Finds a device whose name is indented as far as the settings of the one above. That is valid YAML, in which the one above
/// would take its address and its pulse.
/// </summary>
internal static class SlippedNames
{
    private static readonly string[] Sections = ["switches", "coils", "lights", "leds", "matrix_lights"];
    private static readonly string[] Addresses = ["number", "previous", "start_channel"];
    private static readonly string[] OftenEmpty = ["tags", "label", "type", "subtype", "debug", "platform", .. Addresses];

    public static MapNode Free(MapNode file, Notes notes) =>
        file with
        {
            Pairs =
            [
                .. file.Pairs.Select(section =>
                    IsAmong(section.Key, Sections) && section.Value is MapNode devices
                        ? (section.Key, devices with { Pairs = [.. devices.Pairs.SelectMany(each => Split(each, notes))] })
                        : section
                ),
            ],
        };

    private static bool IsAmong(ScalarNode key, string[] words) => words.Contains(key.Text, StringComparer.OrdinalIgnoreCase);

    private static List<(ScalarNode Key, Node Value)> Split((ScalarNode Key, Node Value) device, Notes notes)
    {
        if (device.Value is not MapNode { Pairs: var pairs })
        {
            return [device];
        }

        List<(ScalarNode Name, List<(ScalarNode Key, Node Value)> Settings)> found = [(device.Key, [])];
        var owner = found[0].Settings;
        var lastAddress = pairs.Index().LastOrDefault(each => IsAmong(each.Item.Key, Addresses)).Index;
        var hasAddress = false;
        foreach (var (index, (key, value)) in pairs.Index())
        {
            var inner = (value as MapNode)?.Pairs ?? [];
            var holdsItsSettings = inner.Any(pair => IsAmong(pair.Key, Addresses));
            if (!hasAddress || !(holdsItsSettings || (value.IsEmpty && index < lastAddress && CouldBeName(key))))
            {
                owner.Add((key, value));
                hasAddress |= IsAmong(key, Addresses);
                continue;
            }

            notes.Fault(
                key.Place,
                $"\"{Spelling.Shorten(key.Text)}\" is indented like a setting of \"{Spelling.Shorten(device.Key.Text)}\"; "
                    + "it is read as a device of its own"
            );
            found.Add((key, [.. inner]));
            (owner, hasAddress) = holdsItsSettings ? (owner, true) : (found[^1].Settings, false);
        }

        return found.ConvertAll(each => (each.Name, (Node)new MapNode(device.Value.Place, each.Settings)));
    }

    private static bool CouldBeName(ScalarNode key) =>
        !IsAmong(key, OftenEmpty) && !key.Text.StartsWith("default_", StringComparison.OrdinalIgnoreCase);
}
