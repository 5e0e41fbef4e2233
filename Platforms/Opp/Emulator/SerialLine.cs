using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>One hop of a PSoC chain: the bytes on their way, each with the time at which its stop bit ends.</summary>
internal sealed class SerialLine
{
    public static readonly long ByteTicks = Wire.ByteTime.Ticks;

    private readonly Queue<long> _bytes = new(32);

    public bool IsEmpty => _bytes.Count == 0;

    public long FirstArrival => _bytes.Count == 0 ? ChainClock.Never : _bytes.Peek() >> 8;

    public long LastArrival { get; private set; }

    public void Send(byte value, long ticks)
    {
        LastArrival = Math.Max(LastArrival, ticks) + ByteTicks;
        _bytes.Enqueue((LastArrival << 8) | value);
    }

    public byte Take() => (byte)_bytes.Dequeue();

    /// <summary>The sender has restarted, so what had not left it by then is gone.</summary>
    public void CutAt(long ticks)
    {
        for (var count = _bytes.Count; count > 0; count--)
        {
            if (_bytes.Dequeue() is var entry && entry >> 8 <= ticks + ByteTicks)
            {
                _bytes.Enqueue(entry);
            }
        }

        LastArrival = Math.Min(LastArrival, ticks + ByteTicks);
    }
}
