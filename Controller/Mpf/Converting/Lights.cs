using Backbox.Controller.Mpf.Reading;
using Backbox.Controller.Mpf.Writing;

namespace Backbox.Controller.Mpf.Converting;

internal sealed class Lights(Conversion conversion)
{
    private const int LampsOfCard = 32;
    private const double UsualGamma = 2.5;

    private static readonly Dictionary<char, string> ColourNames = new()
    {
        ['r'] = "red",
        ['g'] = "green",
        ['b'] = "blue",
        ['w'] = "white",
    };

    private readonly Dictionary<(string Chain, int Card), string> _matrixTypes = [];
    private readonly Dictionary<string, bool> _hasColourTable = [];

    private Chains Chains => conversion.Chains;

    public void Convert()
    {
        var plans = new LightReader(conversion).Read();
        var channels = plans.SelectMany(plan => plan.Channels.Select(channel => (Plan: plan, Channel: channel))).ToList();
        foreach (var (_, channel) in channels.Where(each => each.Channel.Output != LightOutput.Matrix))
        {
            Chains.Use(channel.Pin, channel.Output == LightOutput.Pixel ? PinUse.Pixel : PinUse.Lamp);
        }

        foreach (
            var card in channels
                .Where(each => each.Channel.Output == LightOutput.Matrix)
                .GroupBy(each => (each.Channel.Pin.Chain, each.Channel.Pin.Card))
        )
        {
            var highest = card.Max(each => each.Channel.Pin.Number + (each.Plan.Count ?? 1) - 1);
            _matrixTypes[card.Key] = ChooseMatrixType(card.Key.Chain, card.Key.Card, highest, card.First().Plan.Settings);
        }

        plans.ForEach(plan => (plan.FitsOneEntry || plan.Channels.Count == 0 ? (Action<LightPlan>)Write : WriteSplit)(plan));
        WriteCorrection(plans);
    }

    /// <summary>
    /// MPF goes by the card's firmware, which a config does not tell. A lamp matrix takes wings 0 and 1 of an STM32 card.
    /// </summary>
    private string ChooseMatrixType(string chain, int card, int highest, Block first)
    {
        var uses = Chains.UsesOf(chain).ToList();
        var hasRoom =
            card == 0
            && !Chains.IsPsoc(chain)
            && !uses.Exists(each => each.Use == PinUse.Pixel || each.Pin.Number < (each.Use == PinUse.Solenoid ? 8 : 16));
        if (!hasRoom || highest >= LampsOfCard || conversion.Config.Version == 4)
        {
            return highest >= LampsOfCard ? "lamp_matrix" : "lamp";
        }

        var isMatrix =
            conversion.Config.Version == 6 || Chains.IsFoundBySerial(chain) || uses.Exists(each => each.Use == PinUse.Lamp);
        var (type, other) = isMatrix ? ("lamp_matrix", "lamp") : ("lamp", "lamp_matrix");
        conversion.Notes.Review(
            first.PlaceOf("subtype"),
            $"subtype: matrix means a lamp matrix from firmware 2.1.0.0, and incandescent wings before it. "
                + $"The lamps of card {chain}-{card} have \"type: {type}\"; if \"backbox scan\" shows otherwise, make it {other}"
        );
        return type;
    }

    private void Write(LightPlan plan)
    {
        var (item, place) = (conversion.Add("lights", plan.Device), plan.Device.PlaceOf(plan.AddressKey));
        var first = plan.Channels is [var known, ..] ? known : (Channel?)null;
        var colours = first is null ? plan.Colours : string.Concat(plan.Channels.Select(channel => channel.Colour));
        if (
            plan.Previous is { FitsOneEntry: true } previous
            && (previous.Channels is [var before, ..] ? before.Output : previous.Output) == plan.Output
        )
        {
            item.Set("after", Names.Tidy(previous.Device.Name), place);
        }
        else if (first is { } channel)
        {
            SetAddress(item, channel, plan.AddressKey == "number", place);
        }
        else
        {
            item.Set(plan.PreviousName is null ? "at" : "after", plan.PreviousName?.Value ?? Item.Unknown, place);
        }

        item.Set(
            "type",
            first is { } start ? TypeOf(start, colours)
                : plan.Output == LightOutput.Pixel ? colours
                : "lamp",
            plan.Settings.PlaceOf("type")
        );
        item.Set("count", plan.Count);
        Label(item, plan);
        if (plan.Count is not null)
        {
            item.Comments.Add($"{plan.Device.Name}_light_0 is {Quoting.LuaField("light", item.Name)}[1]");
        }
    }

    private void WriteSplit(LightPlan plan)
    {
        if (plan.Count is not null)
        {
            plan.Settings.TakeAll();
            conversion.LeaveOut(plan.Device, "whose lights have a colour twice");
            return;
        }

        plan.Device.Review(
            plan.AddressKey,
            $"its channels are not one run of different colours, so each is now a light of its own, tagged {plan.Device.Name}"
        );
        foreach (var (index, channel) in plan.Channels.Index())
        {
            var twin = plan.Channels.Count(each => each.Colour == channel.Colour) > 1 ? $"_{index + 1}" : "";
            var item = conversion.Add("lights", plan.Device, $"_{ColourNames[channel.Colour]}{twin}");
            SetAddress(item, channel, isPixelNumber: false, plan.Device.PlaceOf(plan.AddressKey));
            item.Set("type", TypeOf(channel, $"{channel.Colour}"));
            Label(item, plan, plan.Device.Name);
        }
    }

    private static void SetAddress(Item item, Channel first, bool isPixelNumber, Place place)
    {
        var isPixel = first.Output == LightOutput.Pixel;
        var pin = isPixel && isPixelNumber ? first.Pin with { Number = first.Pin.Number / 3 } : first.Pin;
        item.Set(isPixel && !isPixelNumber ? "channel" : "at", pin.ToString(), place);
    }

    private static void Label(Item item, LightPlan plan, params string[] tags) =>
        Conversion.Label(
            item,
            plan.Device,
            [
                .. Conversion.TagsOf(plan.Device),
                .. Conversion.TagsOf(plan.Settings),
                .. plan.Count is null ? tags : [plan.Device.Name],
            ]
        );

    private string TypeOf(Channel first, string colours) =>
        first.Output switch
        {
            LightOutput.Incandescent => "lamp",
            LightOutput.Matrix => _matrixTypes[(first.Pin.Chain, first.Pin.Card)],
            _ => colours is [var a, var b, var c] && HasColourTable(first.Pin.Chain) ? $"{b}{a}{c}" : colours,
        };

    /// <summary>
    /// Up to 0.53, the last that lit a PSoC card's pixels, MPF went through a colour table and sent the second channel first.
    /// </summary>
    private bool HasColourTable(string chain) =>
        _hasColourTable.TryGetValue(chain, out var known)
            ? known
            : _hasColourTable[chain] = conversion.Config.Version == 4 || (conversion.Config.Version == 5 && Chains.IsPsoc(chain));

    /// <summary>
    /// Backbox corrects all lights alike. It takes the dimmest profile, so that the supply is never asked for more than before.
    /// </summary>
    private void WriteCorrection(List<LightPlan> plans)
    {
        var settings = conversion.Config.Settings(conversion.Config.Has("led_settings") ? "led_settings" : "light_settings");
        var (profiles, usual) = (settings.Child("color_correction_profiles"), settings.Text("default_color_correction_profile"));
        var used = plans.Select(plan => (plan.Settings.Text("color_correction_profile") ?? usual)?.Value).Distinct().ToList();
        var curves = used.OfType<string>()
            .Where(profiles.Has)
            .Select(profiles.Child)
            .Select(profile =>
            {
                var gamma = Math.Clamp(profile.Read("gamma", MpfValues.Number, "a number") ?? UsualGamma, 0.5, 4);
                var white = profile.List("whitepoint").Select(each => MpfValues.Share(each.Value) ?? 1).DefaultIfEmpty(1).Min();
                return (Gamma: gamma, Brightness: Math.Pow(white, gamma));
            })
            .ToList();
        if (curves.Count > 0 && curves.Count == used.Count)
        {
            var lighting = conversion
                .Draft.Add("lighting", "", profiles.Place)
                .Set("gamma", $"{curves.Max(curve => curve.Gamma)}");
            lighting.SetShare(
                "brightness",
                curves.Min(curve => curve.Brightness) is < 1 and var dimmest ? Math.Floor(dimmest * 1000) / 1000 : null
            );
            settings.Review(
                "color_correction_profiles",
                "all lights now have the gamma and brightness of the dimmest profile, with no tint"
            );
        }
        else if (used.Exists(name => name is not null))
        {
            settings.LeftOut(
                "color_correction_profiles",
                "colour correction, as not every light has a profile. Those that had one may now be "
                    + "brighter and draw more current; \"lighting: { brightness: 50% }\" dims them all"
            );
        }
    }
}
