namespace Backbox.Controller.Hardware.Wiring;

public enum LightKind
{
    /// <summary>Part of a string of serial LEDs.</summary>
    Pixel,

    /// <summary>An incandescent or auxiliary output.</summary>
    Lamp,

    LampMatrix,
}

/// <summary>One light. A row made with <c>count</c> is that many of these, with one address and a growing offset.</summary>
public sealed record LightWiring(int Index, string Name, Address At, LightKind LightKind) : DeviceWiring("light", Index, Name, At)
{
    /// <summary>A pixel's bytes in the order of the string, such as <c>grbw</c>. A lamp has the one channel <c>w</c>.</summary>
    public string Channels { get; init; } = "w";

    /// <summary>The address counts bytes of a string, where it would otherwise count three-byte pixels.</summary>
    public bool IsByteAddress { get; init; }

    /// <summary>How far behind its address the light lies: in bytes for a pixel, in outputs for a lamp.</summary>
    public int Offset { get; init; }

    /// <summary>The bench is trying it out, so it may lie beyond the end of the string that its board is set up for.</summary>
    public bool IsSpare { get; init; }

    /// <summary>
    /// Writes the byte of each channel. A white channel beside coloured ones takes over what they have in common.
    /// </summary>
    public void Encode(Colour colour, Span<byte> bytes)
    {
        var white =
            Channels.Length == 1 ? colour.Brightness
            : Channels.Contains('w') ? Math.Min(colour.Red, Math.Min(colour.Green, colour.Blue))
            : (byte)0;
        var shared = Channels.Length == 1 ? 0 : white;
        for (var i = 0; i < Channels.Length; i++)
        {
            bytes[i] = (byte)(
                Channels[i] switch
                {
                    'r' => colour.Red - shared,
                    'g' => colour.Green - shared,
                    'b' => colour.Blue - shared,
                    _ => white,
                }
            );
        }
    }

    /// <summary>The colour that these bytes show.</summary>
    public Colour Decode(ReadOnlySpan<byte> bytes)
    {
        var (red, green, blue) = (0, 0, 0);
        for (var i = 0; i < Channels.Length; i++)
        {
            red += Channels[i] is 'r' or 'w' ? bytes[i] : 0;
            green += Channels[i] is 'g' or 'w' ? bytes[i] : 0;
            blue += Channels[i] is 'b' or 'w' ? bytes[i] : 0;
        }

        return new Colour((byte)Math.Min(red, 255), (byte)Math.Min(green, 255), (byte)Math.Min(blue, 255));
    }
}
