namespace Backbox.Platforms.Opp.Emulator;

/// <summary>The card's two blink rates, both dark first, by the milliseconds since it started.</summary>
internal static class Blink
{
    public const int SlowMs = 2560;
    public const int FastMs = 640;

    /// <summary>A PSoC refreshes its lamps and pixels only this often.</summary>
    public const int PsocRefreshMs = 40;

    public static bool IsLit(int periodMs, long nowMs) => nowMs % periodMs >= periodMs / 2;

    /// <summary>Rises from 0 to 1 and falls back, once in a period.</summary>
    public static double Swell(int periodMs, long nowMs) => 1 - Math.Abs((2.0 * (nowMs % periodMs) / periodMs) - 1);
}
