using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

internal sealed class Switches(Conversion conversion) : Parts("switch")
{
    private readonly List<(Item Item, List<string> Tags)> _all = [];
    private readonly Dictionary<string, List<(Item Switch, bool IsRelease)>> _raisers = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, Item Switch, bool IsRelease)> _announced = [];

    public IEnumerable<Item> All => _all.Select(each => each.Item);

    public List<Item> Tagged(string tag) =>
        [.. _all.Where(each => each.Tags.Contains(tag, StringComparer.OrdinalIgnoreCase)).Select(each => each.Item)];

    /// <summary>The switches for which MPF raises an event, by their names or their tags.</summary>
    public IReadOnlyList<(Item Switch, bool IsRelease)> Raising(string name) => _raisers.GetValueOrDefault(name) ?? [];

    /// <summary>Those, and the switches whose own settings raise it.</summary>
    public List<(Item Switch, bool IsRelease)> Causing(string name) =>
        [.. Raising(name), .. _announced.Where(each => each.Name == name).Select(each => (each.Switch, each.IsRelease))];

    public void Convert()
    {
        var config = conversion.Config;
        var activeTags = config
            .Pairs("playfields")
            .Select(pair => pair.Key.Text)
            .Append("playfield")
            .Select(name => $"{name}_active")
            .ToList();
        var carried = new List<(Block Device, Item Item)>();
        foreach (var device in config.Devices("switches", "switch"))
        {
            var item = conversion.IsOnOpp(device, "switches") ? Convert(device) : null;
            Add(device.Name, item);
            carried.AddRange(item is null ? [] : [(device, item)]);
        }

        AssignKeys();
        foreach (var (device, item) in carried)
        {
            var written = Conversion.TagsOf(device);
            var tags = written.ConvertAll(tag =>
                activeTags.Contains(tag, StringComparer.OrdinalIgnoreCase) ? BallDeviceConfig.Playfield : tag
            );
            Conversion.Label(item, device, tags);
            _all.Add((item, tags));
            NoteEvents(
                item,
                isRelease: false,
                [$"{device.Name}_active", .. written.SelectMany(tag => new[] { $"sw_{tag}", $"sw_{tag}_active" })]
            );
            NoteEvents(item, isRelease: true, [$"{device.Name}_inactive", .. written.Select(tag => $"sw_{tag}_inactive")]);
            Announce(device, item, "events_when_activated", isRelease: false);
            Announce(device, item, "events_when_deactivated", isRelease: true);
        }
    }

    /// <summary>Lua for a switch's hit or release.</summary>
    public static string Lua(Item item, bool isRelease = false) =>
        Quoting.LuaField("switch", item.Name) + (isRelease ? ".released" : "");

    private Item Convert(Block device)
    {
        var item = conversion.Add("switches", device);
        conversion.Chains.Place(item, device, PinUse.Input);
        var isClosed = device.Read<bool>(
            "type",
            text =>
                text.ToUpperInvariant() switch
                {
                    "NC" => true,
                    "NO" or "FALSE" => false,
                    _ => null,
                },
            "NO or NC"
        );
        item.Set("normally_closed", isClosed == true ? true : null);
        var window = device.Milliseconds("ignore_window_ms");
        item.SetTime("ignore_repeats", window > 0 ? window : null, device.PlaceOf("ignore_window_ms"));
        if (device.IsInDoubt("type"))
        {
            item.Set("normally_closed", item.Has("normally_closed") ? null : Item.Unknown, device.PlaceOf("type"));
        }

        return item;
    }

    private void AssignKeys()
    {
        foreach (var key in conversion.Config.Devices("keyboard", "key"))
        {
            var word = key.Name.ToLowerInvariant();
            if (key.Text("switch") is not { } name)
            {
                conversion.LeaveOut(key, "keys that work no switch");
            }
            else if (FindOrReport(name, key.Subject, conversion.Notes) is not { } item)
            {
                key.TakeAll();
            }
            else if (item.Has("key") || word is not ([_] or "space" or "enter"))
            {
                conversion.LeaveOut(
                    key,
                    item.Has("key") ? "keys for a switch that has one already" : "keys that a terminal does not pass on"
                );
            }
            else
            {
                item.Set("key", word, key.Place);
            }
        }
    }

    private void Announce(Block device, Item item, string key, bool isRelease)
    {
        foreach (var name in device.List(key))
        {
            conversion.Events.Relay(Lua(item, isRelease), name.Value);
            _announced.Add((name.Value, item, isRelease));
        }
    }

    private void NoteEvents(Item item, bool isRelease, IEnumerable<string> names)
    {
        foreach (var name in names.Distinct())
        {
            _raisers.TryAdd(name, []);
            _raisers[name].Add((item, isRelease));
        }
    }
}
