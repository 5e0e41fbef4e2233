using Backbox.Controller.Mpf.Reading;

namespace Backbox.Controller.Mpf.Converting;

internal enum LightOutput
{
    Pixel,
    Incandescent,

    /// <summary>MPF's word for a lamp matrix, and on older firmware for an incandescent wing.</summary>
    Matrix,
}

/// <param name="Colour">One of r, g, b and w.</param>
/// <param name="Pin">For a pixel, its number counts the bytes of the string.</param>
internal readonly record struct Channel(char Colour, LightOutput Output, Pin Pin);

/// <summary>One of the original's lights, or a strip of them, and the outputs that MPF gives it.</summary>
internal sealed class LightPlan(Block device, Block settings, int? count)
{
    public Block Device => device;

    /// <summary>The light itself, or a strip's template.</summary>
    public Block Settings => settings;

    /// <summary>Null for a single light.</summary>
    public int? Count => count;

    public LightOutput Output { get; set; }

    /// <summary>Its colours, in the order of its bytes.</summary>
    public string Colours { get; set; } = "";

    /// <summary>Those of a strip's first light. Empty if its address is unknown.</summary>
    public List<Channel> Channels { get; set; } = [];

    /// <summary>The setting that gives its address.</summary>
    public string AddressKey { get; set; } = "number";

    public Located<string>? PreviousName { get; set; }

    /// <summary>The light that it comes straight after.</summary>
    public LightPlan? Previous { get; set; }

    /// <summary>Backbox's lights are one lamp, or up to four different colours in consecutive bytes.</summary>
    public bool FitsOneEntry =>
        Channels.Count == 0
            ? Colours.Distinct().Count() == Colours.Length
            : Channels.DistinctBy(channel => channel.Colour).Count() == Channels.Count
                && (
                    Channels.Count == 1
                    || Channels
                        .Index()
                        .All(each => each.Item.Output == LightOutput.Pixel && each.Item.Pin == Channels[0].Pin.Plus(each.Index))
                );

    public void StartAt(Pin? first) =>
        Channels = first is { } pin ? [.. Colours.Select((colour, i) => new Channel(colour, Output, pin.Plus(i)))] : [];
}
