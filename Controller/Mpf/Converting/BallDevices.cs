using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>
/// One of the original's ball devices. Later versions may nest its settings under <c>counter:</c> and <c>ejector:</c>.
/// </summary>
internal sealed class BallSource(Block device)
{
    private readonly Block[] _blocks = [device.Child("counter"), device.Child("ejector"), device];

    public Block Device => device;

    public List<string> Tags { get; } = Conversion.TagsOf(device);

    public BallRole Role { get; set; }

    /// <summary>Why it is left out, or null.</summary>
    public string? Obstacle { get; set; }

    public int Capacity { get; set; }

    public bool CountsAtEntrance { get; set; }

    /// <summary>The block that holds a setting.</summary>
    public Block this[string key] => Array.Find(_blocks, block => block.Has(key)) ?? device;

    public bool IsTagged(string tag) => Tags.Contains(tag, StringComparer.OrdinalIgnoreCase);
}

internal sealed class BallDevices(Conversion conversion)
{
    private const int UsualSettleMs = 500;

    private static readonly string[] RoleTags = ["trough", "drain", "home", "ball_add_live"];

    private readonly Names<BallSource> _byName = new();
    private readonly HashSet<string> _playfields = new(StringComparer.OrdinalIgnoreCase) { BallDeviceConfig.Playfield };

    public List<BallSource> Carried { get; } = [];

    public List<Block> Playfields { get; } = conversion.Config.Devices("playfields", "playfield");

    private Switches Switches => conversion.Switches;

    private Coils Coils => conversion.Coils;

    public BallSource? Find(string name) => _byName.Find(name) is { Obstacle: null } source ? source : null;

    /// <summary>Where its balls go, by the new machine's names. A device that is left out passes them on.</summary>
    public List<string> TargetsOf(BallSource source) => [.. TargetsOf(source, []).Distinct()];

    public string NameOf(string target) =>
        _playfields.Contains(target) ? BallDeviceConfig.Playfield
        : _byName.Find(target) is { } device ? Names.Tidy(device.Device.Name)
        : target;

    public void Convert()
    {
        _playfields.UnionWith(Playfields.Select(playfield => playfield.Name));
        Playfields.ForEach(playfield => playfield.Take("tags"));
        foreach (var further in Playfields.Skip(1))
        {
            conversion.Notes.Review(further.Place, $"{further.Subject}: Backbox counts the balls of all playfields as one");
        }

        var sources = conversion.Config.Devices("ball_devices", "ball device").ConvertAll(device => new BallSource(device));
        var ejectors = new HashSet<string>();
        foreach (var source in sources)
        {
            _byName.Add(source.Device.Name, source);
            source.Obstacle = FindObstacle(source) ?? EjectByLua(source, ejectors);
        }

        Carried.AddRange(sources.Where(source => source.Obstacle is null));
        AssignRoles();
        foreach (var source in sources)
        {
            if (source.Obstacle is null)
            {
                Write(source);
            }
            else
            {
                conversion.LeaveOut(source.Device, source.Obstacle);
            }
        }
    }

    private IEnumerable<string> TargetsOf(BallSource source, HashSet<BallSource> seen) =>
        !seen.Add(source)
            ? []
            : source
                .Device.List("eject_targets")
                .Select(target => target.Value)
                .DefaultIfEmpty(BallDeviceConfig.Playfield)
                .SelectMany(target =>
                    _byName.Find(target) is { Obstacle: not null } bypassed ? TargetsOf(bypassed, seen) : [NameOf(target)]
                );

    private List<string> SwitchesOf(BallSource source, string key) => Switches.AllNamed(source[key], key);

    private string? FindObstacle(BallSource source)
    {
        var (balls, entrances, coil) = (
            SwitchesOf(source, "ball_switches"),
            SwitchesOf(source, "entrance_switch"),
            source["eject_coil"].Text("eject_coil")
        );
        var isMechanical = source.Device.Flag("mechanical_eject") == true;
        return source["hold_coil"].Text("hold_coil") is not null ? "that keep a ball by holding a coil on"
            : source["events_when_eject_try"].Has("events_when_eject_try") ? "that eject by an event"
            : isMechanical && balls.Count + entrances.Count == 0 ? "with no switch (a shooter lane that has none needs no entry)"
            : Switches.FindMissing([.. balls, .. entrances]) ?? Coils.FindMissing(coil?.Value);
    }

    /// <summary>A coil belongs to one device in Backbox, so a plain kickout hole that shares its coil becomes a rule.</summary>
    /// <returns>Why it is no ball device, or null if it stays one.</returns>
    private string? EjectByLua(BallSource source, HashSet<string> ejectors)
    {
        var coil = Coils.Find(source["eject_coil"].Text("eject_coil")?.Value)?.Name;
        var isShared = coil is not null && (!ejectors.Add(coil) || Coils.FindObstacle(coil) is not null);
        string[] duties = ["eject_targets", "mechanical_eject", "player_controlled_eject_event", "eject_coil_enable_time"];
        if (
            !isShared
            || RoleTags.Any(source.IsTagged)
            || duties.Any(key => source[key].Has(key))
            || SwitchesOf(source, "ball_switches") is not [var name]
            || Switches.Find(name) is not { } sensor
        )
        {
            return null;
        }

        conversion.Script.On(
            [Switches.Lua(sensor)],
            Within(source["entrance_count_delay"], "entrance_count_delay", 10, 10_000) ?? UsualSettleMs,
            $"if {Switches.Lua(sensor)}.active then {Coils.Lua(coil!)}:pulse() end",
            isFirst: false
        );
        return $"whose coil another device has ({Script.EventsFile} pulses it once for each ball that settles)";
    }

    /// <summary>MPF marks where balls drain and where they rest with tags, and has no word for the shooter lane.</summary>
    private void AssignRoles()
    {
        var homes = Carried.FindAll(source => source.IsTagged("trough") || source.IsTagged("drain"));
        foreach (var home in homes)
        {
            home.Role =
                TargetsOf(home) is [var first, ..] && Find(first) is { } next && next != home && homes.Contains(next)
                    ? BallRole.Outhole
                    : BallRole.Trough;
        }

        var sources = Playfields.Select(playfield => playfield.Text("default_source_device")).OfType<Located<string>>().ToList();
        foreach (var unknown in sources.Where(name => _byName.Find(name.Value) is null))
        {
            conversion.Notes.Fault(
                unknown.Place,
                $"there is no ball device \"{Spelling.Shorten(unknown.Value)}\"{_byName.Suggest(unknown.Value)}"
            );
        }

        var served = Carried.Where(source => source.Role == BallRole.Trough).SelectMany(TargetsOf).ToHashSet();
        var fed = Carried.SelectMany(TargetsOf).ToHashSet();
        foreach (var source in Carried.Where(source => source.Role == BallRole.None))
        {
            var (name, isNamed) = (
                NameOf(source.Device.Name),
                source.IsTagged("ball_add_live") || sources.Exists(each => Find(each.Value) == source)
            );
            var waitsForPlayer =
                source.Device.Flag("mechanical_eject") == true || source.Device.Has("player_controlled_eject_event");
            source.Role =
                (isNamed && fed.Contains(name)) || (waitsForPlayer && served.Contains(name)) ? BallRole.Plunger : BallRole.None;
            if (isNamed && !fed.Contains(name) && homes.Count > 0)
            {
                source.Device.Fault("tags", "new balls are to come from it, but no device has it among its eject_targets");
            }
        }
    }

    private void Write(BallSource source)
    {
        var (device, item) = (source.Device, conversion.Add("ball_devices", source.Device));
        item.Set("role", source.Role == BallRole.None ? null : Values.Word(source.Role));
        var jam = WriteCounting(source, item);
        var coil = Coils.Named(source["eject_coil"], "eject_coil");
        item.Set("coil", coil);
        Coils.Claim(device, coil?.Value);
        var targets = TargetsOf(source);
        item.SetNames("to", targets is [BallDeviceConfig.Playfield] ? [] : targets, device.PlaceOf("eject_targets"));
        item.Set("hand_plunger", device.Flag("mechanical_eject") == true ? true : null);
        WriteLaunch(device, item, coil is not null);
        if (device.Text("confirm_eject_type")?.Value.ToLowerInvariant() is { } confirmation && confirmation != "target")
        {
            var passed = confirmation == "switch" ? Switches.Named(device, "confirm_eject_switch") : null;
            item.Set("confirm_switch", Switches.IsLeftOut(passed?.Value) ? null : passed);
            if (!item.Has("confirm_switch"))
            {
                device.LeftOut(
                    "confirm_eject_type",
                    "confirm_eject_type; an eject is confirmed when the ball arrives, or does not fall back"
                );
            }
        }

        item.SetTime("settle", Within(source["entrance_count_delay"], "entrance_count_delay", 10, 10_000));
        item.SetTime("eject_timeout", Within(device, "eject_timeouts", 100, 60_000));
        WritePulses(source, item, Coils.DriveOf(coil?.Value), jam is not null);
        item.Set("max_attempts", device.Whole("max_eject_attempts") is > 0 and var attempts ? Math.Min(attempts, 100) : null);
        Conversion.Label(
            item,
            device,
            source.Tags.Where(tag => source.Role == BallRole.None || !RoleTags.Contains(tag.ToLowerInvariant()))
        );
        var lua = Quoting.LuaField("ball_device", item.Name);
        conversion.Events.On(device, "eject_events", $"{lua}:eject()");
        conversion.Events.On(device, "eject_all_events", $"{lua}:release()");
        conversion.Events.Offer(lua, $"balldevice_{device.Name}_ball_enter");
        conversion.Events.Offer(lua, $"balldevice_{device.Name}_ball_entered");
    }

    /// <summary>Returns the jam switch, which MPF also counts as a ball switch and Backbox does not.</summary>
    private Located<string>? WriteCounting(BallSource source, Item item)
    {
        var (balls, entrances) = (SwitchesOf(source, "ball_switches"), SwitchesOf(source, "entrance_switch"));
        source.CountsAtEntrance = balls.Count == 0 && entrances.Count > 0;
        if (source.CountsAtEntrance)
        {
            var capacity = source["ball_capacity"].Whole("ball_capacity");
            var restsWhenFull = source["entrance_switch_full_timeout"].Milliseconds("entrance_switch_full_timeout") > 0;
            item.Set("entrance_switch", entrances[0], source["entrance_switch"].PlaceOf("entrance_switch"))
                .Set("capacity", capacity);
            item.Set("rests_when_full", restsWhenFull == (source.Role == BallRole.Trough) ? null : restsWhenFull);
            source.Capacity = capacity ?? 0;
        }

        if (entrances.Count > (source.CountsAtEntrance ? 1 : 0))
        {
            source["entrance_switch"]
                .LeftOut("entrance_switch", $"the entrance switch {entrances[^1]}, as a device counts its balls in one way only");
        }

        var jam = source.CountsAtEntrance ? null : Switches.Named(source["jam_switch"], "jam_switch");
        jam = Switches.IsLeftOut(jam?.Value) || (balls is [var only] && only == jam?.Value) ? null : jam;
        balls.Remove(jam?.Value ?? "");
        item.SetList("switches", balls, source["ball_switches"].PlaceOf("ball_switches")).Set("jam_switch", jam);
        source.Capacity += balls.Count;
        Switches.Claim(source.Device, [.. balls, jam?.Value, source.CountsAtEntrance ? entrances[0] : null]);
        return jam;
    }

    private void WriteLaunch(Block device, Item item, bool hasCoil)
    {
        const string Key = "player_controlled_eject_event";
        if (device.Text(Key) is not { } launch)
        {
            return;
        }

        if (Switches.Causing(launch.Value) is [var (button, isRelease), ..] && hasCoil)
        {
            item.Set("launch_button", button.Name, launch.Place);
            if (isRelease)
            {
                device.Review(Key, $"it launches when {button.Name} is pressed, not when it is let go");
            }
        }
        else
        {
            device.LeftOut(Key, $"launching on {Spelling.Shorten(launch.Value)}, which takes a coil and a switch's own event");
        }
    }

    private static void WritePulses(BallSource source, Item item, CoilDrive? coil, bool hasJamSwitch)
    {
        item.SetTime("eject_hold", Within(source["eject_coil_enable_time"], "eject_coil_enable_time", 10, 10_000));
        foreach (var (key, own) in new[] { ("eject_coil_jam_pulse", "jam_pulse"), ("eject_coil_retry_pulse", "retry_pulse") })
        {
            var (block, asked) = (source[key], source[key].FirstTime(key));
            if (asked is not null && own == "jam_pulse" && !hasJamSwitch)
            {
                block.LeftOut(key, $"{key}, which has no effect without a jam switch");
            }
            else if (asked is not null && coil?.Allow(asked) is null)
            {
                block.Fault(key, $"its coil cannot be pulsed for {asked}ms, so {key} is left out");
            }
            else if (asked is not null)
            {
                item.SetTime(own, asked, block.PlaceOf(key));
            }
        }

        if (item.Has("retry_pulse"))
        {
            source["eject_coil_retry_pulse"]
                .Review("eject_coil_retry_pulse", "Backbox uses the retry pulse from the first failed eject on");
        }
    }

    private static int? Within(Block block, string key, int least, int most)
    {
        var time = block.FirstTime(key);
        if (time < least || time > most)
        {
            block.Review(
                key,
                $"{key} is outside what Backbox takes ({least.Ms().Text()} to {most.Ms().Text()}), so the nearest is used"
            );
        }

        return time is null ? null : Math.Clamp(time.Value, least, most);
    }
}
