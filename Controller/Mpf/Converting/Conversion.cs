using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>One import: the original, the new machine so far, and the order in which its parts are made.</summary>
internal sealed class Conversion
{
    private readonly Remarks _remarks;

    public Conversion(MpfConfig config)
    {
        (Config, _remarks) = (config, new Remarks(config.Files));
        Chains = new Chains(config);
        Switches = new Switches(this);
        Coils = new Coils(this);
        Events = new Events(config, Switches, Script);
    }

    public MpfConfig Config { get; }

    public Notes Notes => Config.Notes;

    public Draft Draft { get; } = new();

    public Script Script { get; } = new();

    public Chains Chains { get; }

    public Switches Switches { get; }

    public Coils Coils { get; }

    public Events Events { get; }

    public void Run()
    {
        Switches.Convert();
        Coils.Convert();
        new Servos(this).Convert();
        new Lights(this).Convert();
        new BoardRules(this).Convert();
        var balls = new BallDevices(this);
        balls.Convert();
        new DropBanks(this).Convert();
        new Mechanisms(this, balls).Convert();
        new Game(this, balls).Convert();
        Coils.Finish();
        Events.Finish();
        Chains.Finish(Draft);
        Config.ReportUnread();
    }

    public Dictionary<string, string> WriteScript() =>
        Script.Write(Switches.Tagged(BallDeviceConfig.Playfield).Count > 0, Events.Awaited);

    /// <summary>Starts a device's entry, under its own name and with the builder's comments.</summary>
    public Item Add(string section, Block device, string suffix = "")
    {
        var name = Names.Tidy(device.Name + suffix);
        if (name != device.Name + suffix)
        {
            Notes.Review(
                device.Place,
                $"{device.Subject} is now \"{name}\", as a name may hold only letters, digits and underscores"
            );
        }

        var item = Draft.Add(section, name, device.Place);
        item.CommentsAbove.AddRange(_remarks.Above(device));
        item.Comments.AddRange(
            device.Text("label") is { } label ? [label.Value, .. _remarks.Beside(device)] : _remarks.Beside(device)
        );
        return item;
    }

    /// <summary>Reports a whole device as left out.</summary>
    /// <param name="reason">It follows the section's name, as in "flippers with no switch".</param>
    public void LeaveOut(Block device, string reason)
    {
        device.TakeAll();
        Notes.LeftOutDevice(device.Section, reason, device.Place, Spelling.Shorten(device.Name));
    }

    /// <summary>Leaves the device out unless it is on an OPP card.</summary>
    /// <param name="role">The key under <c>hardware:</c> that chooses the platform for its kind.</param>
    public bool IsOnOpp(Block device, string role)
    {
        var other = Chains.OtherPlatform(device, role);
        if (other is not null)
        {
            LeaveOut(device, $"on the platform {other}");
        }

        return other is null;
    }

    /// <summary>Ends a device's entry with its tags and its spot on the playfield.</summary>
    public static void Label(Item item, Block device, IEnumerable<string>? tags = null)
    {
        item.SetList("tags", (tags ?? TagsOf(device)).Distinct(), device.PlaceOf("tags"));
        if (Coordinate("x") is { } x && Coordinate("y") is { } y)
        {
            item.SetList("position", [$"{x:0.####}", $"{y:0.####}"], device.PlaceOf("x"));
            device.Take("x");
            device.Take("y");
        }

        // MPF takes any unit, and only fractions of the playfield mean the same here.
        double? Coordinate(string key) =>
            device.Section is "switches" or "lights"
            && device.Pairs.FirstOrDefault(pair => pair.Key.Text == key).Value is ScalarNode number
                ? MpfValues.Share(number.Text)
                : null;
    }

    public static List<string> TagsOf(Block device) => device.List("tags").ConvertAll(tag => tag.Value);
}
