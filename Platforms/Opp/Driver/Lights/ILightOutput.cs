using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver.Lights;

/// <summary>
/// One kind of output on one card, all dark to begin with. It keeps only the newest wish for each channel, so frames that
/// there was no room for are dropped, not queued.
/// </summary>
internal interface ILightOutput
{
    bool HasChanges { get; }

    void Set(int first, ReadOnlySpan<byte> values, TimeSpan now);

    bool TryFade(int first, ReadOnlySpan<byte> values, TimeSpan length, TimeSpan now) => false;

    /// <summary>Writes a frame or two of changes.</summary>
    void WriteSome(FrameWriter writer, TimeSpan now);

    /// <summary>Takes every channel for changed, since the card may have missed something.</summary>
    void Repaint();
}
