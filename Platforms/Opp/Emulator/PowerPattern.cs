using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>An output's level in one pass, and the pass in which it next changes.</summary>
internal readonly record struct PowerPattern(bool IsHigh, long ChangesAt)
{
    public const int FullPower = 32;

    private const int PassesPerSlot = 10;
    private const int BurstPeriodMs = 17;

    /// <summary>High in so many of every 32 half-millisecond slots, evenly spread. STM32 only.</summary>
    public static PowerPattern Slots(int thirtySeconds, long since, long pass)
    {
        if (thirtySeconds >= FullPower)
        {
            return new PowerPattern(true, ChainClock.Never);
        }

        var slot = (pass - since) / PassesPerSlot;
        var isHigh = IsOn(slot);
        while (IsOn(slot) == isHigh)
        {
            slot++;
        }

        return new PowerPattern(isHigh, since + (slot * PassesPerSlot));

        bool IsOn(long number) => ((number * thirtySeconds) & (FullPower - 1)) < thirtySeconds;
    }

    public static PowerPattern Hold(Firmware firmware, SolenoidConfig config, int passesPerMs, long since, long pass)
    {
        var sixteenths = Math.Max(1, config.Nibble);
        if (!firmware.HasKickPower)
        {
            var period = BurstPeriodMs * passesPerMs;
            return Burst((pass - since) % period, period, period - (sixteenths * passesPerMs), isHighFirst: false, pass);
        }

        if (firmware.HoldRunsOver)
        {
            return Burst(pass % passesPerMs, passesPerMs, (sixteenths * passesPerMs / 16) + 1, isHighFirst: true, pass);
        }

        return Slots((2 * sixteenths) - (HasFineBit(firmware, config) ? 1 : 0), since, pass);
    }

    /// <summary>Bit 7 of a config's third byte takes 1/32 off a hold, or adds 32 ms to a delay.</summary>
    public static bool HasFineBit(Firmware firmware, SolenoidConfig config) => firmware.From(2, 4, 0, 0) && config.Duty >= 0x80;

    private static PowerPattern Burst(long phase, int period, int firstPart, bool isHighFirst, long pass) =>
        phase < firstPart ? new(isHighFirst, pass - phase + firstPart) : new(!isHighFirst, pass - phase + period);
}
