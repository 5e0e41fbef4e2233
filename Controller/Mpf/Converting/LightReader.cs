using System.Text.RegularExpressions;
using Backbox.Controller.Mpf.Reading;

namespace Backbox.Controller.Mpf.Converting;

/// <summary>Works out which bytes and lamps MPF gives each light, however it is addressed.</summary>
internal sealed partial class LightReader(Conversion conversion)
{
    private const int LongestStrip = 4096;

    private readonly Names<LightPlan> _byName = new();
    private readonly List<LightPlan> _plans = [];

    private Chains Chains => conversion.Chains;

    public List<LightPlan> Read()
    {
        var config = conversion.Config;
        foreach (var section in new[] { "lights", "leds", "matrix_lights" })
        {
            config.Devices(section, "light").ForEach(device => Read(new LightPlan(device, device, null), section));
        }

        foreach (var section in new[] { "light_stripes", "light_rings", "neoseg_displays", "led_stripes", "led_rings" })
        {
            config
                .Devices(section, "strip")
                .ForEach(device => ReadStrip(device, section.StartsWith("led", StringComparison.Ordinal) ? "leds" : "lights"));
        }

        var placed = new HashSet<LightPlan>();
        _plans.ForEach(plan => Follow(plan, placed));
        return _plans;
    }

    private static LightOutput? OutputOf(Block block) =>
        block.Read<LightOutput>(
            "subtype",
            text =>
                text.ToLowerInvariant() switch
                {
                    "led" => LightOutput.Pixel,
                    "incand" => LightOutput.Incandescent,
                    "matrix" => LightOutput.Matrix,
                    _ => null,
                },
            "led, incand or matrix"
        );

    private void ReadStrip(Block strip, string role)
    {
        var count =
            strip.Section == "neoseg_displays"
                ? strip.Text("size")?.Value switch
                {
                    "8digit" => 120,
                    "2digit" => 30,
                    _ => null,
                }
                : strip.Whole("count");
        var template = strip.Child(role == "leds" ? "led_template" : "light_template");
        if (count is not (> 0 and <= LongestStrip))
        {
            template.TakeAll();
            conversion.LeaveOut(strip, $"with no count from 1 to {LongestStrip}");
            return;
        }

        Read(new LightPlan(strip, template, count), role);
    }

    private void Read(LightPlan plan, string role)
    {
        var (device, settings) = (plan.Device, plan.Settings);
        var channels = ChannelsOf(settings);
        var other = (channels.Count > 0 ? channels.Select(each => each.Settings) : [settings])
            .Select(each => Chains.OtherPlatform(each, role))
            .FirstOrDefault(platform => platform is not null);
        _byName.Add(device.Name, other is null ? plan : null);
        if (other is not null)
        {
            channels.ForEach(each => each.Settings.TakeAll());
            settings.TakeAll();
            conversion.LeaveOut(device, $"on the platform {other}");
            return;
        }

        _plans.Add(plan);
        plan.Output = role == "matrix_lights" ? LightOutput.Incandescent : OutputOf(settings) ?? LightOutput.Pixel;
        plan.PreviousName = device.Text("previous");
        plan.AddressKey =
            plan.PreviousName is not null ? "previous"
            : device.Take("start_channel") is not null ? "start_channel"
            : channels.Count > 0 ? "channels"
            : "number";
        plan.Colours = ReadColours(plan);
        switch (plan.AddressKey)
        {
            case "start_channel":
                plan.StartAt(Chains.Read(device, "start_channel"));
                break;
            case "channels":
                var pins = channels.ConvertAll(each => Chains.Read(each.Settings, "number"));
                plan.Channels = pins.Contains(null)
                    ? []
                    :
                    [
                        .. channels
                            .Zip(pins, (each, pin) =>
                                new Channel(each.Colour, OutputOf(each.Settings) ?? LightOutput.Pixel, pin!.Value)
                            )
                            .OrderBy(each => each.Pin.Number),
                    ];
                break;
            case "number":
                var first = plan.Count is null ? Chains.Read(device, "number") : FirstOfStrip(device);
                plan.StartAt(plan.Output == LightOutput.Pixel ? first?.Plus(2 * first.Value.Number) : first);
                break;
        }
    }

    private Pin? FirstOfStrip(Block strip)
    {
        var start = $"{strip.Whole("number_start") ?? 0}";
        var template = strip.Text("number_template") ?? new Located<string>("{}", strip.Place);
        return Chains.Parse(template with { Value = template.Value.Replace("{}", start).Replace("{0}", start) }, strip.Subject);
    }

    private static string ReadColours(LightPlan plan)
    {
        var (settings, usual) = (plan.Settings, plan.Output == LightOutput.Pixel ? "rgb" : "w");
        var type = settings.Text("type")?.Value.ToLowerInvariant();
        var fault =
            type is null ? (plan.AddressKey is "previous" or "start_channel" ? $"with {plan.AddressKey} it needs a type" : null)
            : type.Length > 8 || !type.All("rgbw".Contains)
                ? $"\"{Spelling.Shorten(type)}\" is no order of the colours r, g, b and w"
            : null;
        if (fault is not null)
        {
            settings.Fault("type", $"{fault}; it is taken to be {usual}");
        }
        else if (plan.AddressKey == "number" && type is not null && type.Length != usual.Length)
        {
            settings.Fault(
                "type",
                $"number gives it {usual.Length} channel(s), which does not fit the type {type}; it starts at the first of them"
            );
        }

        return fault is null ? type ?? usual : usual;
    }

    private List<(char Colour, Block Settings)> ChannelsOf(Block light)
    {
        var (colours, channels) = (light.Child("channels"), new List<(char, Block)>());
        foreach (var colour in new[] { "red", "green", "blue", "white" })
        {
            var node = colours.Take(colour);
            channels.AddRange(
                (
                    node is ListNode list ? list.Items
                    : node is null ? []
                    : [node]
                ).Select(each =>
                    (
                        colour[0],
                        new Block(
                            conversion.Config,
                            light.Section,
                            $"{colour} channel of {light.Subject}",
                            null,
                            each.Place,
                            (each as MapNode)?.Pairs ?? []
                        )
                    )
                )
            );
        }

        return channels;
    }

    /// <summary>
    /// Follows <c>previous</c> back to a light with an address. A loop, not recursion: strings run to thousands.
    /// </summary>
    private void Follow(LightPlan last, HashSet<LightPlan> placed)
    {
        var chain = new Stack<(LightPlan Plan, LightPlan? Before, int Member)>();
        for (var plan = last; plan?.PreviousName is { } name && placed.Add(plan); plan = chain.Peek().Before)
        {
            var (before, member) = Find(name.Value);
            chain.Push((plan, before, member));
        }

        foreach (var (plan, before, member) in chain)
        {
            plan.Previous = member == (before?.Count ?? 1) - 1 ? before : null;
            plan.StartAt(before?.Channels is [.., var end] ? end.Pin.Plus(1 + (member * before.Channels.Count)) : null);
        }
    }

    /// <summary>MPF calls the lights of a strip NAME_light_0 and so on.</summary>
    private (LightPlan? Plan, int Member) Find(string name) =>
        _byName.Find(name) is { } light ? (light, (light.Count ?? 1) - 1)
        : StripMember().Match(name) is { Success: true } match
        && _byName.Find(match.Groups[1].Value) is { } strip
        && int.Parse(match.Groups[2].Value) is var member
        && member < strip.Count
            ? (strip, member)
        : (null, 0);

    [GeneratedRegex(@"\A(.+)_(?:light|led)_([0-9]{1,4})\z")]
    private static partial Regex StripMember();
}
