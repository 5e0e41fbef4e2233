using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>Flippers, autofire coils and kickbacks.</summary>
internal sealed class BoardRules(Conversion conversion)
{
    private readonly List<(Block Device, string Lua, List<Trigger> Enables)> _rules = [];
    private readonly Dictionary<string, string> _autofireOfCoil = [];

    private Switches Switches => conversion.Switches;

    private Coils Coils => conversion.Coils;

    public void Convert()
    {
        // Where two share a coil, the one that plays by default keeps it.
        var flippers = conversion.Config.Devices("flippers", "flipper");
        var holders = flippers
            .GroupBy(each => each.Text("main_coil")?.Value ?? each.Name)
            .Select(rivals => rivals.MinBy(each => each.Has("enable_events")))
            .ToHashSet();
        flippers.OrderBy(each => !holders.Contains(each)).ToList().ForEach(ConvertFlipper);
        conversion.Config.Devices("autofire_coils", "autofire").ForEach(device => ConvertAutofire(device, "autofire"));
        conversion.Config.Devices("kickbacks", "kickback").ForEach(device => ConvertAutofire(device, "kickback"));
        foreach (var kind in _rules.GroupBy(rule => rule.Device.Section))
        {
            var areAllAwaited =
                kind.Key != "kickbacks"
                && kind.All(rule => rule.Enables is [_, ..] && rule.Enables.TrueForAll(each => each.Moment == Moment.Awaited));
            foreach (var (device, lua, enables) in kind)
            {
                Switch(device, lua, enables, areAllAwaited);
            }
        }
    }

    private void ConvertFlipper(Block device)
    {
        var (button, main, hold) = (
            Switches.Named(device, "activation_switch"),
            Coils.Named(device, "main_coil"),
            Coils.Named(device, "hold_coil")
        );
        var obstacle =
            button is null && !device.IsInDoubt("activation_switch")
                ? "that no switch works"
                : Switches.FindMissing(button?.Value) ?? Coils.FindObstacle(main?.Value, hold?.Value);
        if (obstacle is not null)
        {
            conversion.LeaveOut(device, obstacle);
            return;
        }

        var item = conversion.Add("flippers", device).Set("button", button).Set("coil", main).Set("hold_coil", hold);
        if (hold is null && device.IsInDoubt("hold_coil"))
        {
            item.Set("hold_coil", Item.Unknown);
        }

        var (mainOverwrite, holdOverwrite, factor) = (
            device.Child("main_coil_overwrite"),
            device.Child("hold_coil_overwrite"),
            PowerFactor(device)
        );
        Coils.DriveOf(main?.Value)?.Overwrite(mainOverwrite, isFlipper: true, factor);
        Coils.DriveOf(hold?.Value)?.Overwrite(holdOverwrite, isFlipper: true, factor);

        // From version 5, MPF holds either winding at the main coil's overwrite.
        var isOld = conversion.Config.Version == 4;
        var holder = Coils.DriveOf((hold ?? main)?.Value);
        holder?.OverwriteHold(isOld && hold is not null ? holdOverwrite : mainOverwrite, mayRaise: true);
        Coils.DriveOf(hold?.Value)?.OverwriteHold(holdOverwrite, mayRaise: isOld);
        if (device.Flag("use_eos") == true)
        {
            device.Fault("use_eos", "an OPP card has no end-of-stroke rule, under MPF or Backbox, so its pulse is timed");
        }

        Finish(item, device, "flipper", button, main, hold);
    }

    private double? PowerFactor(Block flipper)
    {
        if (flipper.Text("power_setting_name") is not { } setting)
        {
            return null;
        }

        var factor = MpfValues.Number(conversion.Config.Evaluate($"settings.{setting.Value}") ?? "")
            is > 0
                and <= 10
                and var usual
            ? usual
            : 1;
        flipper.Review(
            "power_setting_name",
            $"its pulse is now fixed at what MPF sends with {Spelling.Shorten(setting.Value)} at {factor}"
        );
        return factor;
    }

    private void ConvertAutofire(Block device, string kind)
    {
        var (trigger, coil) = (Switches.Named(device, "switch"), Coils.Named(device, "coil"));
        if (
            kind == "autofire"
            && coil is not null
            && _autofireOfCoil.TryGetValue(coil.Value, out var first)
            && Switches.Find(trigger?.Value) is { } second
        )
        {
            device.TakeAll();
            device.Review(
                "coil",
                $"a coil has one rule on its card, so {Script.EventsFile} pulses it for this switch while {first} is enabled"
            );
            conversion.Script.On(
                [Switches.Lua(second)],
                0,
                $"if {first}.enabled then {Coils.Lua(coil.Value)}:pulse() end",
                isFirst: false
            );
            return;
        }

        var obstacle =
            device.Flag("reverse_switch") == true
                ? "with reverse_switch, which a card cannot do"
                : Switches.FindMissing(trigger?.Value) ?? Coils.FindObstacle(coil?.Value);
        if (obstacle is not null)
        {
            conversion.LeaveOut(device, obstacle);
            return;
        }

        var item = conversion.Add($"{kind}s", device).Set("switch", trigger).Set("coil", coil);
        Coils.DriveOf(coil?.Value)?.Overwrite(device.Child("coil_overwrite"), isFlipper: false);

        // A card counts the delay in steps of 2 ms, and MPF rounds down.
        var delay = device.Milliseconds("coil_pulse_delay");
        item.SetTime("delay", delay > 1 ? delay / 2 * 2 : null, device.PlaceOf("coil_pulse_delay"));
        var (window, hits) = (device.Milliseconds("timeout_watch_time"), device.Whole("timeout_max_hits"));
        var lift = device.Milliseconds("timeout_disable_time");
        if (window > 0 && hits > 0)
        {
            // MPF lifts the rule at the last hit that it allows, and Backbox at the first one too many.
            item.Set("max_hits", Math.Clamp(hits.Value - 1, 1, 1000))
                .SetTime("hit_window", Math.Clamp(window.Value, 100, 60_000));
            item.SetTime("lift_time", lift > 0 ? Math.Clamp(lift.Value, 100, 600_000) : null);
        }

        if (kind == "autofire" && Coils.Find(coil?.Value) is not null)
        {
            _autofireOfCoil[coil!.Value] = Quoting.LuaField(kind, item.Name);
        }

        if (kind == "kickback")
        {
            conversion.Events.Offer(Quoting.LuaField(kind, item.Name), $"kickback_{device.Name}_fired");
        }

        Finish(item, device, kind, trigger, coil);
    }

    private void Finish(Item item, Block device, string kind, Located<string>? trigger, params Located<string>?[] coils)
    {
        Conversion.Label(item, device);
        Switches.Claim(device, trigger?.Value);
        Coils.Claim(device, coils.Select(coil => coil?.Value));
        _rules.Add(
            (
                device,
                Quoting.LuaField(kind, item.Name),
                conversion.Events.Read(device, "enable_events", kind == "kickback" ? "" : "ball_started")
            )
        );
    }

    /// <summary>
    /// A game enables flippers and autofires for each ball, and disables all three kinds after it. Lua does the rest.
    /// </summary>
    /// <param name="areAllAwaited">Only modes enabled its kind, so that none would work until they are rewritten.</param>
    private void Switch(Block device, string lua, List<Trigger> enables, bool areAllAwaited)
    {
        var (events, isKickback) = (conversion.Events, device.Section == "kickbacks");
        var isOnEachBall = enables.Exists(each =>
            each is { Moment: Moment.BallStart or Moment.PowerOn, DelayMs: 0 } or { Things: ["\"game_started\""] }
        );
        if (areAllAwaited)
        {
            device.Review("enable_events", "only modes enabled it, so for now the game enables it for each ball");
        }
        else if (!isOnEachBall && !isKickback)
        {
            events.On([Events.BallStarted], $"{lua}:disable()", isFirst: true);
        }

        events.On(
            events.Read(device, "disable_events").Where(each => each is not { Moment: Moment.BallEnd, DelayMs: 0 }),
            $"{lua}:disable()",
            isFirst: true
        );
        events.On(enables.Where(each => isKickback || each is not { Moment: Moment.BallStart, DelayMs: 0 }), $"{lua}:enable()");
    }
}
