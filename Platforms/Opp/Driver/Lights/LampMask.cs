using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Lights;

/// <summary>Incandescents that can only be on or off. One frame sets all 32.</summary>
internal sealed class LampMask(int card) : ILightOutput
{
    private uint _wanted;
    private uint? _sent = 0;

    public bool HasChanges => _wanted != _sent;

    public void Set(int first, ReadOnlySpan<byte> values, TimeSpan now) =>
        _wanted = values[0] > 0 ? _wanted | (1u << first) : _wanted & ~(1u << first);

    public void WriteSome(FrameWriter writer, TimeSpan now)
    {
        writer.Incandescent(card, LampAction.SetAll, _wanted);
        _sent = _wanted;
    }

    public void Repaint() => _sent = null;
}
