using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

internal sealed class Coils(Conversion conversion) : Parts("coil")
{
    private const int UsualPulse = 10;

    private readonly OrderedDictionary<Item, CoilDrive> _drives = [];

    public static string Lua(string name) => Quoting.LuaField("coil", name);

    public CoilDrive? DriveOf(string? name) => Find(name) is { } item ? _drives[item] : null;

    public void Convert()
    {
        var config = conversion.Config;
        var machinePulse = config.Settings("mpf").Milliseconds("default_pulse_ms") ?? UsualPulse;
        foreach (var section in new[] { "dual_wound_coils", "digital_outputs" })
        {
            // Other devices may name these as their coils.
            foreach (var (name, _) in (MpfConfig.Peek(config.Files.Root, section) as MapNode)?.Pairs ?? [])
            {
                Add(name.Text, null);
            }
        }

        foreach (var device in config.Devices("coils", "coil"))
        {
            var item = conversion.IsOnOpp(device, "coils") ? conversion.Add("coils", device) : null;
            Add(device.Name, item);
            if (item is not null)
            {
                _drives[item] = new CoilDrive(
                    device,
                    item,
                    conversion.Chains.Place(item, device, PinUse.Solenoid),
                    config.Version,
                    machinePulse
                );
            }
        }
    }

    /// <summary>Flippers, ball devices and diverters have a say in how a coil is driven, so its entry is written last.</summary>
    public void Finish()
    {
        foreach (var (name, actions) in conversion.Config.Pairs("coil_player"))
        {
            Play(name, actions);
        }

        var psocChains = _drives
            .Values.Select(drive => drive.Pin?.Chain)
            .OfType<string>()
            .Distinct()
            .Where(conversion.Chains.IsPsoc)
            .ToHashSet();
        foreach (var (item, drive) in _drives)
        {
            drive.Write(drive.Pin is { } pin && psocChains.Contains(pin.Chain));
            Conversion.Label(item, drive.Device);
            conversion.Events.On(drive.Device, "disable_events", $"{Lua(item.Name)}:release()", isFirst: true);
            conversion.Events.On(drive.Device, "pulse_events", $"{Lua(item.Name)}:pulse()");
            Hold(drive, conversion.Events.Read(drive.Device, "enable_events"), drive.Device.PlaceOf("enable_events"));
        }
    }

    private void Hold(CoilDrive drive, List<Trigger> triggers, Place place)
    {
        if (triggers.Count > 0 && !drive.CanHold)
        {
            conversion.Notes.Fault(place, $"{drive.Device.Subject} is enabled here, but has no hold power; that is left out");
        }
        else if (triggers.Count > 0)
        {
            conversion.Events.On(triggers, $"{Lua(drive.Item.Name)}:hold()");
            conversion.Notes.Review(
                place,
                $"{drive.Device.Subject}: Backbox ends a hold after max_hold, by default 60s. "
                    + "If the coil is built to stay on, give it \"max_hold: forever\""
            );
        }
    }

    /// <summary>One event of <c>coil_player:</c>, which names a coil, or coils with an action each.</summary>
    private void Play(ScalarNode name, Node actions)
    {
        if (conversion.Events.Translate(new Located<string>(name.Text, name.Place), "coil_player") is not { } trigger)
        {
            return;
        }

        var coils = (actions as MapNode)?.Pairs.Select(pair =>
            (Name: new Located<string>(pair.Key.Text, pair.Key.Place), How: (Node?)pair.Value)
        ) ?? conversion.Config.ListOf(actions).Select(coil => (coil, (Node?)null));
        foreach (var (coil, how) in coils)
        {
            if (FindOrReport(coil, "coil_player", conversion.Notes) is { } item)
            {
                var settings = new Block(
                    conversion.Config,
                    "coil_player",
                    "coil",
                    new(coil.Place, coil.Value),
                    coil.Place,
                    (how as MapNode)?.Pairs ?? []
                );
                var action = how is ScalarNode { IsEmpty: false } word ? word.Text : settings.Text("action")?.Value;
                Play(trigger, _drives[item], settings, action ?? "pulse");
            }
        }
    }

    private void Play(Trigger trigger, CoilDrive drive, Block settings, string action)
    {
        var (coil, asked) = (Lua(drive.Item.Name), settings.Milliseconds("pulse_ms"));
        var isWeaker =
            settings.Pairs.Any(pair => pair.Key.Text.Contains("power", StringComparison.OrdinalIgnoreCase))
            || settings.IsInDoubt("pulse_ms");
        switch (isWeaker ? "" : action.ToLowerInvariant())
        {
            case "pulse" when asked is null || drive.Allow(asked) is not null:
                conversion.Events.On([trigger], $"{coil}:pulse({asked})");
                break;
            case "enable" or "on" when asked is null:
                Hold(drive, [trigger], settings.Place);
                break;
            case "disable" or "off":
                conversion.Events.On([trigger], $"{coil}:release()", isFirst: true);
                break;
            default:
                conversion.LeaveOut(settings, "entries with a power, length or action that the rules cannot ask for");
                break;
        }
    }
}
