using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Emulator;

/// <summary>The analog-to-digital converter, its multiplexer, and the two banks of thresholds.</summary>
internal sealed class Converter(EmulatedEth32 board)
{
    /// <summary>A guess, so that a host which reads in the same breath as it turns the converter on is caught out.</summary>
    private static readonly TimeSpan FirstConversionTime = 2.Ms();

    private readonly (int Low, int High, bool IsHigh, int Last)[] _events = new (int, int, bool, int)[2 * Wire.Channels];
    private TimeSpan _readsFrom = Time.Never;

    /// <summary>On the pins of port 3.</summary>
    public double[] Volts { get; } = new double[Wire.Channels];

    /// <summary>With nothing on the reference pin, any voltage reads as full scale.</summary>
    public double ExternalVolts { get; set; }

    public bool IsOn
    {
        get => _readsFrom < Time.Never;
        set => _readsFrom = value ? Time.Min(_readsFrom, board.Now + FirstConversionTime) : Time.Never;
    }

    public Reference Reference { get; set; }

    public int[] Sources { get; } = [.. Enumerable.Range(0, Wire.Channels)];

    public double VoltsOf(Reference reference) =>
        reference switch
        {
            Reference.FiveVolts => 5,
            Reference.Internal => 2.56,
            _ => ExternalVolts,
        };

    /// <summary>
    /// The sources are those of the ATmega64: pins, differences of two pins in two's complement, 1.22 V and ground.
    /// </summary>
    public int Read(int channel) =>
        board.Now < _readsFrom
            ? 0
            : Sources[channel] switch
            {
                < 8 and var pin => Single(Volts[pin]),
                < 16 and var n => Difference(((n & 4) >> 1) | (n & 1), (n & 4) >> 1, (n & 2) == 0 ? 10 : 200),
                < 24 and var n => Difference(n - 16, 1, 1),
                < 30 and var n => Difference(n - 24, 2, 1),
                30 => Single(1.22),
                _ => 0,
            };

    /// <param name="which">Eight times the bank, plus the channel.</param>
    public (int Low, int High) MarksOf(int which) => (_events[which].Low, _events[which].High);

    public void Define(int which, int low, int high, bool startsHigh)
    {
        var reading = Read(which % 8);
        _events[which] = (low, high, reading >> 2 >= high || (reading >> 2 > low && startsHigh), reading);
    }

    public void Sample()
    {
        for (var which = 0; which < _events.Length && IsOn && !board.IsBusy; which++)
        {
            var ((low, high, wasHigh, last), bank, channel) = (_events[which], which / 8, which % 8);
            if (high > low && Read(channel) is var reading && reading != last)
            {
                var isHigh = reading >> 2 >= high || (reading >> 2 > low && wasHigh);
                _events[which] = (low, high, isHigh, reading);
                if (isHigh != wasHigh)
                {
                    var crossing = new AnalogEvent(bank, channel, isHigh, last, reading);
                    board.Notify(EventKind.AnalogBank0 + bank, 1 << channel, crossing.ToBlock());
                }
            }
        }
    }

    public void Reset()
    {
        (IsOn, Reference) = (false, Reference.External);
        Array.Clear(_events);
        for (var channel = 0; channel < Wire.Channels; channel++)
        {
            Sources[channel] = channel;
        }
    }

    private int Single(double volts) => (int)Math.Clamp(Math.Round(1023 * Share(volts)), 0, 1023);

    private int Difference(int plus, int minus, int gain) =>
        (int)Math.Clamp(512 * gain * Share(Volts[plus] - Volts[minus]), -512, 511) & 1023;

    private double Share(double volts) => volts / Math.Max(VoltsOf(Reference), 0.001);
}
