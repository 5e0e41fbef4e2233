using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>All that command 40 reaches on an STM32: pixels, lamps, the lamp matrix and servos.</summary>
internal sealed class FadedOutputs
{
    /// <summary>The RAM holds about 230 RGBW pixels.</summary>
    private const int MostPixelBytes = 230 * 4;
    private const int RegionSize = 0x1000;
    private const byte ClockedMark = 0xa5;

    private readonly Pinout _pinout;
    private readonly Incandescents _lamps;
    private readonly FadeChannels? _lampLevels;
    private readonly FadeChannels? _pixels;
    private readonly FadeChannels? _matrix;
    private readonly FadeChannels? _servos;
    private bool _isMatrixBlinking = true;

    public FadedOutputs(EmulatedCard card, Pinout pinout, Settings settings, Incandescents lamps)
    {
        (_pinout, _lamps) = (pinout, lamps);
        _lampLevels = card.Firmware.HasLampFades && pinout.Lamps != 0 ? lamps.Levels : null;
        _matrix = pinout.Wings.HasLampMatrix ? new FadeChannels(64) : null;
        _servos = card.Firmware.HasServos ? new FadeChannels(8) : null;
        foreach (var servo in new Bits(pinout.Servos))
        {
            _servos?.Write(servo, [Pinout.ServoStart(settings, servo)], 0, 0);
        }

        if (card.Firmware.Family == Family.Stm32 && pinout.Wings.HasPixels)
        {
            _pixels = StartPixels(card, settings.Pixels);
            HasClockedPixels = card.Firmware.From(2, 2, 0, 3) && settings.Pixels is [3, _, _, _, _, ClockedMark, ..];
        }
    }

    public bool HasClockedPixels { get; }

    public ReadOnlySpan<byte> Pixels(long nowMs) => _pixels is null ? [] : _pixels.All(nowMs);

    public double MatrixLampLevel(int lamp, long nowMs) =>
        _matrix is null ? 0
        : _isMatrixBlinking ? (Blink.IsLit(Blink.SlowMs, nowMs) ? 1 : 0)
        : Incandescents.Brightness(_matrix.At(lamp, nowMs));

    public TimeSpan ServoWidth(int servo, long nowMs) =>
        _servos is not null && Bits.Has(_pinout.Servos, servo) ? (10 * _servos.At(servo, nowMs)).Us() : TimeSpan.Zero;

    /// <summary>The bytes from an offset to the end of its region, or null if the card has no such outputs.</summary>
    public int? RoomAt(int offset) => Region(offset)?.Count - (offset % RegionSize);

    public void Write(int offset, ReadOnlySpan<byte> values, int fadeMs, long nowMs)
    {
        var region = Region(offset);
        region?.Write(offset % RegionSize, values, fadeMs, nowMs);
        _isMatrixBlinking &= region != _matrix;
        if (region == _lamps.Levels)
        {
            _lamps.HandToFade(offset % RegionSize, values.Length);
        }
    }

    private static FadeChannels? StartPixels(EmulatedCard card, ReadOnlySpan<byte> setUp)
    {
        var size = setUp[0] == 4 ? 4 : 3;
        var count = setUp[1] == 0 ? 256 : setUp[1];
        if (size * count > MostPixelBytes)
        {
            card.Report($"{count} RGBW pixels do not fit in its RAM, so the string stays dark");
            return null;
        }

        // A start colour of all ff asks for a test pattern: each pixel lights the next channel.
        var colour = setUp.Slice(2, size);
        var isPattern = !colour.ContainsAnyExcept(byte.MaxValue);
        Span<byte> bytes = stackalloc byte[size * count];
        for (var pixel = 0; pixel < count && colour.ContainsAnyExcept(byte.MinValue); pixel++)
        {
            if (isPattern)
            {
                bytes[(pixel * size) + (pixel % size)] = byte.MaxValue;
            }
            else
            {
                colour.CopyTo(bytes[(pixel * size)..]);
            }
        }

        var pixels = new FadeChannels(bytes.Length);
        pixels.Write(0, bytes, 0, 0);
        return pixels;
    }

    private FadeChannels? Region(int offset) =>
        (FadeRegion)(offset / RegionSize * RegionSize) switch
        {
            FadeRegion.Pixels => _pixels,
            FadeRegion.Lamps => _lampLevels,
            FadeRegion.LampMatrix => _matrix,
            FadeRegion.Servos => _servos,
            _ => null,
        };
}
