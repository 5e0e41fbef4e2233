using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>Diverters, magnets and spinners.</summary>
internal sealed class Mechanisms(Conversion conversion, BallDevices balls)
{
    private Switches Switches => conversion.Switches;

    private Coils Coils => conversion.Coils;

    private Events Events => conversion.Events;

    public void Convert()
    {
        conversion.Config.Devices("diverters", "diverter").ForEach(ConvertDiverter);
        conversion.Config.Devices("magnets", "magnet").ForEach(ConvertMagnet);
        conversion.Config.Devices("spinners", "spinner").ForEach(ConvertSpinner);
    }

    private void ConvertDiverter(Block device)
    {
        var (coil, closeCoil) = (Coils.Named(device, "activation_coil"), Coils.Named(device, "deactivation_coil"));
        if ((coil is null ? "with no activation_coil" : Coils.FindObstacle(coil.Value, closeCoil?.Value)) is { } obstacle)
        {
            conversion.LeaveOut(device, obstacle);
            return;
        }

        Coils.Claim(device, coil!.Value, closeCoil?.Value);
        var item = conversion.Add("diverters", device).Set("coil", coil).Set("close_coil", closeCoil);
        var isPulsed =
            device.Read<bool>(
                "type",
                text =>
                    text.ToLowerInvariant() switch
                    {
                        "pulse" => true,
                        "hold" => false,
                        _ => null,
                    },
                "hold or pulse"
            ) == true
            || device.IsInDoubt("type");
        var drive = Coils.DriveOf(coil.Value);
        if (isPulsed && closeCoil is null && drive is { CanHold: true })
        {
            drive.ForbidHold();
            device.Review(
                "type",
                $"{drive.Device.Subject} has lost its hold power, or Backbox would hold the diverter open where MPF pulsed it"
            );
        }
        else if (!isPulsed && closeCoil is not null)
        {
            device.Review("deactivation_coil", "Backbox pulses a diverter that has two coils, where MPF held the first");
        }
        else if (!isPulsed && drive is { CanHold: false })
        {
            device.Fault("activation_coil", $"{drive.Device.Subject} has no hold power, so it is only pulsed");
        }

        item.SetTime("open_for", device.Milliseconds("activation_time") is > 0 and var time ? Math.Max(time, 10) : null);
        WriteRoute(device, item);
        Conversion.Label(item, device);
        WriteEvents(device, item);
    }

    private void WriteRoute(Block device, Item item)
    {
        var (feeders, targets) = (
            device.List("feeder_devices"),
            device.List("targets_when_active").ConvertAll(each => balls.NameOf(each.Value))
        );
        device.Take("targets_when_inactive");
        if (
            feeders is [var name]
            && balls.Find(name.Value) is { } feeder
            && balls.TargetsOf(feeder).Intersect(targets).ToList() is [var target]
        )
        {
            item.Set("from", balls.NameOf(name.Value), name.Place).Set("to", target, device.PlaceOf("targets_when_active"));
        }
        else if (feeders.Count + targets.Count > 0)
        {
            device.LeftOut(
                "feeder_devices",
                "its route, as a diverter opens by itself only for one ball device and one of that device's targets"
            );
        }
    }

    /// <summary>In MPF, enabling a diverter opens it at once, unless it has switches or events of its own to wait for.</summary>
    private void WriteEvents(Block device, Item item)
    {
        var (lua, armed) = (Quoting.LuaField("diverter", item.Name), Quoting.LuaField(Script.Armed, item.Name));
        var (enables, disables) = (
            Events.Read(device, "enable_events"),
            Events.Read(device, "disable_events").Concat(Hits(device, "disable_switches")).ToList()
        );
        var (opens, closes) = (
            Events.Read(device, "activate_events"),
            Events.Read(device, "deactivate_events").Concat(Hits(device, "deactivation_switches")).ToList()
        );
        if (Hits(device, "activation_switches") is [_, ..] hits)
        {
            conversion.Script.UsesArmed = true;
            Events.On(disables, $"{armed} = false", isFirst: true);
            Events.On(enables, $"{armed} = true");
            Events.On(hits, $"if {armed} then {lua}:open() end");
        }
        else if (opens.Count == 0)
        {
            opens = enables;
        }

        var resets = Events.Read(device, "reset_events").Where(each => each.Moment != Moment.PowerOn);
        Events.On(
            [.. closes, .. resets, .. closes.Count > 0 || item.Has("open_for") ? [] : disables],
            $"{lua}:close()",
            isFirst: true
        );
        Events.On(opens, $"{lua}:open()");
    }

    private List<Trigger> Hits(Block device, string key) =>
        [
            .. device
                .List(key)
                .Select(name => Switches.FindOrReport(name, $"{key} of {device.Subject}", conversion.Notes))
                .OfType<Item>()
                .Select(each => new Trigger(each.Name, Moment.Other, [Switches.Lua(each)])),
        ];

    private void ConvertMagnet(Block device)
    {
        var (coil, trigger) = (Coils.Named(device, "magnet_coil"), Switches.Named(device, "grab_switch"));
        if ((Coils.FindObstacle(coil?.Value) ?? Switches.FindMissing(trigger?.Value)) is { } obstacle)
        {
            conversion.LeaveOut(device, obstacle);
            return;
        }

        Coils.Claim(device, coil?.Value);
        var item = conversion.Add("magnets", device).Set("coil", coil).Set("switch", trigger);
        item.SetTime("grab_for", device.Milliseconds("grab_time"), device.PlaceOf("grab_time"));
        Conversion.Label(item, device);
        var lua = Quoting.LuaField("magnet", item.Name);
        Events.On(
            Events.Read(device, "disable_events").Where(each => each.Moment != Moment.BallEnd),
            $"{lua}:disable()",
            isFirst: true
        );
        Events.On(
            Events.Read(device, "enable_events", conversion.Config.Version == 6 && trigger is not null ? "ball_started" : ""),
            $"{lua}:enable()"
        );
        Events.On(device, "grab_ball_events", $"{lua}:grab()");
        Events.On(device, "release_ball_events", $"{lua}:release()");
        Events.On(device, "fling_ball_events", $"{lua}:fling()");
        Events.Offer(lua, $"magnet_{device.Name}_grabbed_ball");
    }

    private void ConvertSpinner(Block device)
    {
        List<string> vanes = [.. Switches.AllNamed(device, "switch"), .. Switches.AllNamed(device, "switches")];
        if ((vanes.Count > 1 ? "with several switches" : Switches.FindObstacle(vanes)) is { } obstacle)
        {
            conversion.LeaveOut(device, obstacle);
            return;
        }

        Switches.Claim(device, vanes);
        var item = conversion.Add("spinners", device).Set("switch", vanes.FirstOrDefault());
        item.SetTime("stops_after", device.Milliseconds("active_ms"), device.PlaceOf("active_ms"));
        Events.Offer(Quoting.LuaField("spinner", item.Name), $"spinner_{device.Name}_hit");
        Conversion.Label(item, device);
    }
}
