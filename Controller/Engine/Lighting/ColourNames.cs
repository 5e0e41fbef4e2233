using System.Globalization;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Lighting;

/// <summary>
/// Colours as users write them. The named ones are chosen for LEDs, so <c>green</c> is full green, unlike in CSS.
/// </summary>
public static class ColourNames
{
    private static readonly Dictionary<string, int> Named = new(StringComparer.OrdinalIgnoreCase)
    {
        ["off"] = 0x000000,
        ["black"] = 0x000000,
        ["on"] = 0xffffff,
        ["white"] = 0xffffff,
        ["warm_white"] = 0xffc880,
        ["grey"] = 0x808080,
        ["gray"] = 0x808080,
        ["red"] = 0xff0000,
        ["orange"] = 0xff6000,
        ["amber"] = 0xffa000,
        ["gold"] = 0xffc800,
        ["yellow"] = 0xffff00,
        ["lime"] = 0x80ff00,
        ["green"] = 0x00ff00,
        ["teal"] = 0x00ffa0,
        ["cyan"] = 0x00ffff,
        ["sky"] = 0x00a0ff,
        ["blue"] = 0x0000ff,
        ["violet"] = 0x6000ff,
        ["purple"] = 0xa000ff,
        ["magenta"] = 0xff00ff,
        ["pink"] = 0xff4080,
    };

    public static IEnumerable<string> All => Named.Keys;

    /// <summary>Takes a name or <c>#rrggbb</c>, and allocates nothing.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Colour colour)
    {
        var isKnown =
            Named.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var rgb)
            || (text is ['#', _, _, _, _, _, _] && int.TryParse(text[1..], NumberStyles.AllowHexSpecifier, null, out rgb));
        colour = Colour.FromRgb(rgb);
        return isKnown;
    }

    public static string ExplainUnknown(string text) =>
        $"\"{Spelling.Shorten(text)}\" is not a colour's name or of the form #rrggbb{Spelling.Suggest(text, All)}";
}
