using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Lights;

/// <summary>One region of an STM32's fade command: pixel bytes, lamps, matrix lamps or servos.</summary>
/// <param name="used">The channels that a device is on. No other is ever written, since it may be a pin with another job.</param>
internal sealed class FadeChannels(int card, FadeRegion region, bool[] used) : ILightOutput
{
    private const int Overhead = Wire.FrameOverhead + Wire.FadeHeader;

    /// <summary>The card fades in steps of 10 ms, and takes a length of 16 bits.</summary>
    private const int ShortestFadeMs = 20;

    private readonly byte[] _wanted = new byte[used.Length];

    /// <summary>-1 where the card's value is unknown, as a servo's saved position is.</summary>
    private readonly short[] _sent = [.. used.Select(_ => (short)(region == FadeRegion.Servos ? -1 : 0))];
    private readonly bool[] _changed = new bool[used.Length];
    private readonly TimeSpan[] _fadeEnds = new TimeSpan[used.Length];
    private int _changes;
    private int _cursor;

    /// <summary>In one frame.</summary>
    public int MostValues { get; init; } = Wire.UsbPacket - Overhead;

    public bool HasChanges => _changes > 0;

    public void Set(int first, ReadOnlySpan<byte> values, TimeSpan now)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var channel = first + i;
            _sent[channel] = _fadeEnds[channel] > now ? (short)-1 : _sent[channel];
            (_wanted[channel], _fadeEnds[channel]) = (values[i], TimeSpan.Zero);
            Mark(channel, values[i] != _sent[channel]);
        }
    }

    /// <summary>
    /// A fade that interrupts another first jumps to the old target, so only a light at rest is left to the card.
    /// </summary>
    public bool TryFade(int first, ReadOnlySpan<byte> values, TimeSpan length, TimeSpan now)
    {
        var isPossible = length.TotalMilliseconds is >= ShortestFadeMs and <= ushort.MaxValue;
        for (var channel = first; channel < first + values.Length; channel++)
        {
            isPossible &= !_changed[channel] && _fadeEnds[channel] <= now;
        }

        for (var i = 0; isPossible && i < values.Length; i++)
        {
            (_wanted[first + i], _fadeEnds[first + i]) = (values[i], now + length);
            Mark(first + i, true);
        }

        return isPossible;
    }

    /// <summary>Goes on from where it last stopped, so that the far end of a busy string gets its turn.</summary>
    public void WriteSome(FrameWriter writer, TimeSpan now)
    {
        var first = Array.IndexOf(_changed, true, _cursor) is >= 0 and var ahead ? ahead : Array.IndexOf(_changed, true);
        var (fadeEnd, end) = (FadeEnd(first, now), first + 1);

        // Resending a few unchanged bytes is cheaper than starting another frame.
        for (var next = end; next < Math.Min(used.Length, first + MostValues) && next - end < Overhead; next++)
        {
            if (!used[next] || FadeEnd(next, now) != fadeEnd || (!_changed[next] && (fadeEnd > now || _sent[next] < 0)))
            {
                break;
            }

            end = _changed[next] ? next + 1 : end;
        }

        writer.Fade(card, region, first, _wanted.AsSpan(first..end), (int)Math.Round((fadeEnd - now).TotalMilliseconds));
        for (var channel = first; channel < end; channel++)
        {
            _sent[channel] = _wanted[channel];
            Mark(channel, false);
        }

        _cursor = end;
    }

    public void Repaint()
    {
        for (var channel = 0; channel < used.Length; channel++)
        {
            // A servo that was never moved stays at its saved position.
            if (used[channel] && (region != FadeRegion.Servos || _wanted[channel] != 0))
            {
                _sent[channel] = -1;
                Mark(channel, true);
            }
        }
    }

    private TimeSpan FadeEnd(int channel, TimeSpan now) => Time.Max(_fadeEnds[channel], now);

    private void Mark(int channel, bool changed)
    {
        _changes += (changed ? 1 : 0) - (_changed[channel] ? 1 : 0);
        _changed[channel] = changed;
    }
}
