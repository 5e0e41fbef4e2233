namespace Backbox.Controller.Hardware;

public readonly record struct Colour(byte Red, byte Green, byte Blue)
{
    public static readonly Colour Off;

    public static readonly Colour White = new(255, 255, 255);

    /// <summary>What a light with one channel shows for this colour.</summary>
    public byte Brightness => Math.Max(Red, Math.Max(Green, Blue));

    public int Rgb => (Red << 16) | (Green << 8) | Blue;

    public static Colour FromRgb(int rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    /// <summary>The colour that lies <paramref name="share"/> (0 to 1) of the way to <paramref name="other"/>.</summary>
    public Colour Towards(Colour other, double share) =>
        new(Mix(Red, other.Red, share), Mix(Green, other.Green, share), Mix(Blue, other.Blue, share));

    public override string ToString() => $"#{Rgb:x6}";

    private static byte Mix(byte from, byte to, double share) => (byte)(from + ((to - from) * share) + 0.5);
}
