using Backbox.Platforms.Auxiliary;

namespace Backbox.Platforms.Rhio10.Protocol;

/// <summary>The shapes that data comes in: a digit for each port, in fours with commas between, and decimal numbers.</summary>
internal static class Fields
{
    public static int PlaceOf(int port) => port + (port / 4);

    public static int LengthOf(int ports) => PlaceOf(ports - 1) + 1;

    /// <summary>Whether the text has this shape, in which a digit stands for any digit up to itself.</summary>
    public static bool Fits(ReadOnlySpan<char> text, ReadOnlySpan<char> shape)
    {
        var fits = text.Length == shape.Length;
        for (var i = 0; fits && i < text.Length; i++)
        {
            fits = shape[i] == ',' ? text[i] == ',' : text[i] >= '0' && text[i] <= shape[i];
        }

        return fits;
    }

    /// <summary>A bit for each port whose digit is one of <paramref name="digits"/>.</summary>
    public static ulong ReadMask(ReadOnlySpan<char> text, int ports, string digits)
    {
        var mask = 0UL;
        for (var port = 0; port < ports; port++)
        {
            mask = mask.With(port, digits.Contains(text[PlaceOf(port)]));
        }

        return mask;
    }

    /// <summary>As settings are written: 1 is enabled, and 2, not 0, is disabled.</summary>
    public static string Enables(ulong mask, int ports) =>
        string.Join(
            ',',
            Enumerable.Range(0, ports).Select(port => mask.Has(port) ? '1' : '2').Chunk(4).Select(four => new string(four))
        );
}
