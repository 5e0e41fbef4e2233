using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>What a card keeps through a power cycle.</summary>
internal sealed class Flash(CardSetup setup)
{
    private readonly bool _isStm32 = setup.Firmware.Family == Family.Stm32;
    private Settings? _saved = Settings.Of(setup);
    private uint? _serial = setup.Serial;
    private bool _isErased;

    public uint BlankSerial => _isStm32 ? uint.MaxValue : 0;

    public uint Serial
    {
        get => _serial ?? BlankSerial;
        set => _serial = value;
    }

    public Settings Load() => _saved?.Copy() ?? new Settings(new Wings(Wing.Input, Wing.Input, Wing.Input, Wing.Input));

    /// <summary>An STM32's serial number shares the page, and comes back only with the next save.</summary>
    public void Erase() => (_saved, _isErased, _serial) = (null, true, _isStm32 ? null : _serial);

    /// <summary>
    /// False unless an erase came first: an STM32 then keeps what it had, and a PSoC is left with nothing valid.
    /// </summary>
    public bool TrySave(Settings settings, uint serial)
    {
        if (!_isErased)
        {
            _saved = _isStm32 ? _saved : null;
            return false;
        }

        (_saved, _serial, _isErased) = (settings.Copy(), serial, false);
        return true;
    }
}
