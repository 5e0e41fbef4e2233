using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>A PSoC's pixels: one byte each, of a mode and an entry in the colour table.</summary>
internal sealed class TablePixels
{
    public const byte ModeBits = 0xe0;
    public const byte EntryBits = 0x1f;

    private readonly byte[] _table;
    private readonly byte[] _pixels;
    private readonly byte[] _sent;
    private long _refresh;

    public TablePixels(Settings settings, bool hasWing)
    {
        _table = settings.Pixels;
        _pixels = new byte[hasWing ? _table[^1] : 0];
        _sent = new byte[3 * _pixels.Length];
        _table.AsSpan(0, 3).Fill(byte.MaxValue);
    }

    public int Count => _pixels.Length;

    public void Change(int pixel, byte bits, byte value, long nowMs)
    {
        Refresh(nowMs);
        _pixels[pixel] = (byte)((_pixels[pixel] & ~bits) | (value & bits));
    }

    public void WriteTable(int offset, ReadOnlySpan<byte> bytes, long nowMs)
    {
        Refresh(nowMs);
        bytes.CopyTo(_table.AsSpan(offset));
    }

    public ReadOnlySpan<byte> Sent(long nowMs)
    {
        Refresh(nowMs);
        return _sent;
    }

    /// <summary>Comes before every change, so that the string shows how things stood at the last refresh.</summary>
    private void Refresh(long nowMs)
    {
        if (nowMs / Blink.PsocRefreshMs == _refresh)
        {
            return;
        }

        _refresh = nowMs / Blink.PsocRefreshMs;
        var sentMs = _refresh * Blink.PsocRefreshMs;
        for (var pixel = 0; pixel < _pixels.Length; pixel++)
        {
            var level = (PixelMode)(_pixels[pixel] & ModeBits) switch
            {
                PixelMode.BlinkSlow => Blink.IsLit(Blink.SlowMs, sentMs) ? 1 : 0,
                PixelMode.BlinkFast => Blink.IsLit(Blink.FastMs, sentMs) ? 1 : 0,
                PixelMode.FadeSlow => Blink.Swell(Blink.SlowMs, sentMs),
                PixelMode.FadeFast => Blink.Swell(Blink.FastMs, sentMs),
                _ => 1,
            };
            for (var channel = 0; channel < 3; channel++)
            {
                _sent[(3 * pixel) + channel] = (byte)(level * _table[(3 * (_pixels[pixel] & EntryBits)) + channel]);
            }
        }
    }
}
