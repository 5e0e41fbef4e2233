using Backbox.Platforms.Auxiliary;
using Backbox.Platforms.Rhio10.Protocol;

namespace Backbox.Platforms.Rhio10.Driver;

/// <summary>What a unit keeps through a loss of power, as far as the machine depends on it.</summary>
internal sealed record StoredSettings(ulong Recovery, PortSettings Ports, int[] Thresholds)
{
    public static IReadOnlyList<Request> Questions => [Request.GetRecovery, Request.GetPorts, Request.GetThresholds];

    /// <param name="replies">To the <see cref="Questions"/>.</param>
    public static StoredSettings? From(IReadOnlyList<string?> replies) =>
        replies is [[Wire.Done, .. var first], [Wire.Done, .. var second], [Wire.Done, .. var third]]
        && Protocol.Recovery.Parse(first) is { } recovery
        && PortSettings.Parse(second) is { } ports
        && Protocol.Thresholds.Parse(third) is { } levels
            ? new StoredSettings(recovery, ports, levels)
            : null;

    /// <summary>A channel in level mode does not tell its threshold, and 0 would be a poor one to leave it with.</summary>
    public int ThresholdOf(int channel) => Ports.SwitchChannels.Has(channel) ? Thresholds[channel] : Protocol.Thresholds.Factory;

    /// <summary>The least that makes the unit fit the machine, each with the words for it.</summary>
    public IEnumerable<(Request Request, string What)> ChangesFor(Rhio10Plan plan)
    {
        if ((Recovery & plan.Relays) != 0)
        {
            yield return (
                Request.SetRecovery(Recovery & ~plan.Relays),
                $"power-loss recovery off for relay {Numbers(Recovery & plan.Relays)}"
            );
        }

        var ports = new PortSettings(
            (Ports.SwitchChannels & ~plan.Analogs) | plan.AnalogSwitches,
            (plan.Analogs | plan.AnalogSwitches) == 0 ? Ports.Reference : plan.Reference,
            Ports.Inputs | plan.Inputs,
            Ports.Relays | plan.Relays
        );
        if (ports != Ports)
        {
            yield return (Request.SetPorts(ports), "its port enables, analog modes and reference");
        }

        if (plan.AnalogSwitches.Bits().Any(channel => Thresholds[channel] != plan.Thresholds[channel]))
        {
            var levels = plan.Thresholds.Select(
                (level, channel) => plan.AnalogSwitches.Has(channel) ? level : ThresholdOf(channel)
            );
            yield return (Request.SetThresholds(levels), "its analog thresholds");
        }
    }

    public static string Numbers(ulong ports) => ports == 0 ? "none" : string.Join(", ", ports.Bits().Select(port => port + 1));
}
