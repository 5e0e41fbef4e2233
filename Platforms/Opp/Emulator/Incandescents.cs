using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Lamps 0 to 31: command 13, and on STM32 the brightness that command 40 gives them.</summary>
internal sealed class Incandescents(Family family)
{
    private static readonly Masks AtStart = new(On: 0, Slow: uint.MaxValue, Fast: 0);

    private readonly bool _isStm32 = family == Family.Stm32;
    private Masks _wanted = AtStart;
    private Masks _shown = AtStart;
    private long _refresh;

    public FadeChannels Levels { get; } = new(32);

    /// <summary>32 levels, of which the lowest is dark.</summary>
    public static double Brightness(byte value) => value < 8 ? 0 : ((value / 8) + 1) / 32.0;

    public double Level(int lamp, long nowMs)
    {
        Refresh(nowMs);
        var (on, slow, fast) = _shown;
        var lit = on | (Blink.IsLit(Blink.SlowMs, nowMs) ? slow : 0) | (Blink.IsLit(Blink.FastMs, nowMs) ? fast : 0);
        return Bits.Has(lit, lamp) ? 1
            : Bits.Has(slow | fast, lamp) ? 0
            : Brightness(Levels.At(lamp, nowMs));
    }

    /// <summary>A fade takes over from "on", but not from a blink.</summary>
    public void HandToFade(int first, int count) =>
        _wanted = _wanted with { On = _wanted.On & ~(uint)(((1UL << count) - 1) << first) };

    public void Apply(LampAction action, uint mask, long nowMs)
    {
        Refresh(nowMs);
        var (on, slow, fast) = _wanted;
        var onAfterBlink = _isStm32 ? on & ~mask : on;
        _wanted = action switch
        {
            LampAction.RotateLeft => new Masks(Rotate(on, mask, isUpwards: !_isStm32), slow, fast),
            LampAction.RotateRight => new Masks(Rotate(on, mask, isUpwards: _isStm32), slow, fast),
            LampAction.On => new Masks(on | mask, slow, fast),
            LampAction.Off => new Masks(on & ~mask, slow, fast),
            LampAction.BlinkSlow => new Masks(onAfterBlink, slow | mask, fast & ~mask),
            LampAction.BlinkFast => new Masks(onAfterBlink, slow & ~mask, fast | mask),
            LampAction.BlinkOff => new Masks(on, slow & ~mask, fast & ~mask),
            LampAction.SetAll => new Masks(mask, 0, 0),
            >= LampAction.Set => new Masks(
                Set(on, LampAction.SetOn),
                Set(slow, LampAction.SetBlinkSlow),
                Set(fast, LampAction.SetBlinkFast)
            ),
            _ => _wanted,
        };

        var switched = action switch
        {
            LampAction.SetAll => uint.MaxValue,
            (>= LampAction.On and <= LampAction.BlinkFast) or >= LampAction.Set => mask,
            _ => on ^ _wanted.On,
        };
        foreach (var lamp in new Bits(_isStm32 ? switched : 0))
        {
            Levels.Write(lamp, [Bits.Has(_wanted.On, lamp) ? byte.MaxValue : byte.MinValue], 0, nowMs);
        }

        uint Set(uint lamps, LampAction kind) => (action & kind) == kind ? lamps | mask : lamps & ~mask;
    }

    /// <summary>Each masked lamp takes the state of its masked neighbour, and the ends join up.</summary>
    private static uint Rotate(uint on, uint mask, bool isUpwards)
    {
        var rotated = on & ~mask;
        foreach (var lamp in new Bits(on & mask))
        {
            var next = lamp;
            do
            {
                next = (next + (isUpwards ? 1 : -1)) & 31;
            } while (!Bits.Has(mask, next));
            rotated |= 1u << next;
        }

        return rotated;
    }

    private void Refresh(long nowMs)
    {
        if (_isStm32 || nowMs / Blink.PsocRefreshMs > _refresh)
        {
            (_shown, _refresh) = (_wanted, nowMs / Blink.PsocRefreshMs);
        }
    }

    private readonly record struct Masks(uint On, uint Slow, uint Fast);
}
