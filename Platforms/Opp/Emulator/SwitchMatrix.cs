using System.Buffers.Binary;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Inputs 32 to 95, numbered here from 0, and the solenoid that each may kick.</summary>
internal sealed class SwitchMatrix
{
    private readonly ushort[] _kicks = new ushort[Wire.MatrixInputs];
    private readonly Debouncer _debouncer;
    private readonly bool _exists;
    private readonly bool _latches;
    private readonly bool _closedReadsZero;
    private readonly bool _isReversed;
    private ulong _latched;

    public SwitchMatrix(Firmware firmware, Pinout pinout, Settings settings)
    {
        _exists = pinout.Wings.HasMatrix;
        _latches = firmware.From(0, 2, 0, 5);
        var isActiveLow = _exists && pinout.Wings.Has(Wing.MatrixStrobeLow);
        _closedReadsZero = isActiveLow && firmware.HasTrueActiveLowMatrix;
        _isReversed = isActiveLow && !firmware.HasTrueActiveLowMatrix;
        var (passesPerColumn, scans) = firmware.Family == Family.Stm32 ? (Saved(16, 2), Saved(17, 4)) : (1, 4);
        _debouncer = new Debouncer(_exists ? Wire.MatrixInputs : 0, 8 * passesPerColumn, scans);
        for (var solenoid = 0; HasRules(firmware) && solenoid < Wire.Solenoids; solenoid++)
        {
            if (settings.Solenoid(solenoid) is { Duty: < Wire.MatrixInputs } config && config.Has(SolenoidMode.UseMatrix))
            {
                Map(config.Duty, solenoid);
            }
        }

        int Saved(int input, int usual) => settings.Inputs[input] is > 0 and var value ? value : usual;
    }

    public long Due => _debouncer.Due;

    public static bool HasRules(Firmware firmware) => firmware.From(0, 2, 0, 4);

    public void Map(int input, int solenoid) => _kicks[input] = (ushort)(1 << solenoid);

    public void Unmap(int input) => _kicks[input] = 0;

    /// <summary>Returns the kick bits to set. A release clears none (H9).</summary>
    public uint Run(long pass, ulong closed)
    {
        if (!_exists)
        {
            return 0;
        }

        var closings = _debouncer.Sample(pass, closed) & closed;
        _latched |= closings;
        var kicks = 0u;
        foreach (var input in new Bits(closings))
        {
            kicks |= _kicks[input];
        }

        return kicks;
    }

    /// <summary>The data of the reply to 19, with its first byte highest.</summary>
    public ulong Read()
    {
        var closed = _latches ? _latched : _debouncer.Closed;
        _latched = _debouncer.Closed;
        closed = _closedReadsZero ? ~closed : closed;
        return _isReversed ? closed : BinaryPrimitives.ReverseEndianness(closed);
    }

    /// <summary>Nothing refills the register from now on (H13).</summary>
    public void Stop() => _debouncer.Closed = 0;
}
