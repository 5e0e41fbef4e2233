using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Driver;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>What answered on one port.</summary>
/// <param name="Fault">Why nothing did, or null.</param>
public sealed record FoundPort(string Path, UsbId? Usb, IReadOnlyList<FoundCard> Cards, string? Fault)
{
    /// <summary>The name that it should get under <c>platforms:</c>, with which its addresses begin.</summary>
    public string Platform { get; init; } = "0";

    /// <summary>Its serial number is enough to find it, on whichever port.</summary>
    public bool IsFoundBySerial { get; init; }
}

/// <summary>What a card says about itself, in the words of machine.yaml.</summary>
public sealed class FoundCard
{
    internal FoundCard(int number, CardInfo info) => (Number, Info) = (number, info);

    /// <summary>Its place in its chain, from 0.</summary>
    public int Number { get; }

    /// <summary>Null if blank.</summary>
    public uint? Serial => Info.Serial;

    public string SerialText => Info.SerialText;

    public string Family => Values.Word(Info.Family);

    public string Firmware => $"{Info.Firmware}";

    public IReadOnlyList<string> Wings =>
        [.. Enumerable.Range(0, Protocol.Wings.Count).Select(wing => Values.Word(Info.Wings[wing]))];

    /// <summary>False if it has a wing that machine.yaml would not take: an unknown one, or one in the wrong position.</summary>
    public bool HasSoundWings => WingLayouts.FindMisplaced([Info.Wings], Info.Family) is null;

    public bool HasPixels => Info.Wings.HasPixels;

    public IReadOnlyList<string> Warnings =>
        [
            .. new[]
            {
                Info.KnownFault,
                Info.Wings.RunsSolenoids && !Info.Firmware.CanCancel
                    ? $"firmware {Firmware} is too old to run "
                        + $"{(Info.Firmware.UnmappingReleases ? "flippers" : "flippers or autofires")} safely; "
                        + "see \"backbox opp upgrade\""
                    : null,
                !Info.HasOldActiveLowMatrix
                    ? null
                    : $"firmware {Firmware} numbers its matrix differently from later ones, so no autofire may use it",
                Info.Firmware.IgnoresStoredSettings ? $"firmware {Firmware} {CardTool.IgnoresSettings}" : null,
                WingLayouts.FindMisplaced([Info.Wings], Info.Family),
                Info.Wings.Has(Wing.PixelsSolenoid) && !Info.Wings.RunsSolenoids
                    ? "its solenoids are dead, as it has no plain solenoid wing"
                    : null,
                Info.Wings == CardSettings.BlankWings
                    ? "four input wings are what a blank card has; if it should drive anything, see \"backbox opp wings\""
                    : null,
            }.OfType<string>(),
        ];

    internal CardInfo Info { get; }

    /// <summary>The last parts of its addresses of one kind, as in <c>1-3, 8-11</c>.</summary>
    public string RangesOf(PortKind kind) => NumberRanges.Of(NumbersOf(kind));

    public IEnumerable<int> NumbersOf(PortKind kind) => ChainPorts.Numbers(kind, Info);
}
