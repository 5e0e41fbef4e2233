using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config.Sections;

/// <summary>Checks that the <c>to</c> keys of the ball devices make routes which a ball can follow.</summary>
internal static class BallRoutes
{
    private const int MostDevices = 200;

    public static void Check(List<Entry> entries, List<BallDeviceConfig> devices)
    {
        if (entries.Count > MostDevices)
        {
            entries[MostDevices]
                .Error(entries[MostDevices].Place, $"a machine may have {MostDevices} ball devices, and this is one more");
            return;
        }

        var byName = devices.ToDictionary(device => device.Name);
        var places = byName.Keys.Union([BallDeviceConfig.Playfield]).ToDictionary(name => name);
        var areNamesKnown = true;
        foreach (var entry in entries)
        {
            if (BallDeviceSection.IsPlayfield(entry.Name))
            {
                entry.Error(entry.Place, "\"playfield\" is the name of the playfield itself; choose another");
                areNamesKnown = false;
            }

            foreach (var name in entry.Get(BallDeviceSection.To, []).Where(name => !BallDeviceSection.IsPlayfield(name.Value)))
            {
                areNamesKnown &= ConfigReader.Find(entry, name, "ball_device", places) is not null;
            }
        }

        foreach (var (entry, device) in areNamesKnown ? entries.Zip(devices) : [])
        {
            CheckRoute(entry, device, byName);
        }
    }

    private static void CheckRoute(Entry entry, BallDeviceConfig device, Dictionary<string, BallDeviceConfig> devices)
    {
        var trough = devices.Values.FirstOrDefault(each => each.Role == BallRole.Trough);
        if (FindLoop(device, device, devices, []) is { } loop)
        {
            entry.Error(
                BallDeviceSection.To,
                $"its balls would go round in a circle ({device.Name}{loop}); send one of these to playfield"
            );
        }
        else if (device.Role == BallRole.Outhole && !device.To.All(name => devices.GetValueOrDefault(name) is { IsHome: true }))
        {
            entry.Error(
                BallDeviceSection.To,
                trough is null
                    ? "an outhole passes drained balls on to a trough, and there is none; if it serves the ball itself, give it role: trough"
                    : $"an outhole passes drained balls on to a trough; write \"to: {trough.Name}\""
            );
        }
        else if (device.Role == BallRole.Trough && devices.GetValueOrDefault(device.To[0]) is { IsHome: true })
        {
            entry.Error(
                BallDeviceSection.To,
                "a trough serves balls towards the playfield; if it only passes them on, give it role: outhole"
            );
        }
        else if (
            device.Role == BallRole.Plunger
            && trough is not null
            && !devices.Values.Any(each => each.To.Contains(device.Name))
        )
        {
            entry.Error(
                entry.Place,
                $"no ball is ever served to it; add \"to: {device.Name}\" to ball_device \"{trough.Name}\", or remove its role"
            );
        }
    }

    /// <summary>
    /// The rest of a route that leads back to <paramref name="start"/>. A ball that drains on the way is no longer on it.
    /// </summary>
    private static string? FindLoop(
        BallDeviceConfig start,
        BallDeviceConfig from,
        Dictionary<string, BallDeviceConfig> devices,
        HashSet<string> seen
    )
    {
        foreach (var next in from.To.Select(devices.GetValueOrDefault).OfType<BallDeviceConfig>())
        {
            var isSideExit = next.IsHome && next.Name != from.To[0];
            var rest =
                isSideExit ? null
                : next.Name == start.Name ? ""
                : seen.Add(next.Name) ? FindLoop(start, next, devices, seen)
                : null;
            if (rest is not null)
            {
                return $" to {next.Name}{rest}";
            }
        }

        return null;
    }
}
