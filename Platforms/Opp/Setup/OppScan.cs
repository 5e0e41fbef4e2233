using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>
/// Asks ports which cards are on them. It sends only padding and reads, so it fires nothing and changes no output.
/// </summary>
/// <param name="Ports">Those that were tried.</param>
/// <param name="Skipped">Serial ports that were left alone, since they do not look like OPP's.</param>
public sealed record OppScan(IReadOnlyList<FoundPort> Ports, IReadOnlyList<SerialPortInfo> Skipped)
{
    /// <summary>The USB bridge that is part of a PSoC processor board, the CY8CKIT-049.</summary>
    private static readonly UsbId PsocBridgeId = new(0x04b4, 0x0002);

    /// <summary>Serial numbers up to this are the chain numbers on a board's silkscreen, as on a CobraPin.</summary>
    private const uint HighestSilkscreenNumber = 9;

    public IEnumerable<FoundPort> Answering => Ports.Where(port => port.Fault is null);

    /// <summary>Backbox would refuse to drive cards that cannot be told apart.</summary>
    public IEnumerable<string> Warnings =>
        from port in Answering
        where port.Cards[0].Serial is not null
        group port.Path by port.Cards[0].Serial into twins
        where twins.Count() > 1
        select $"the cards on {string.Join(" and ", twins)} have the same serial number, {twins.Key}; see \"backbox opp serial\"";

    /// <param name="named">The ports to try. With none, those that have the USB id of an OPP processor.</param>
    public static OppScan Run(IConnector connector, IWaiter waiter, IReadOnlyList<string> named)
    {
        var present = SetupLine.Await(connector.ListSerialPorts(), waiter);
        var chosen =
            named.Count > 0
                ?
                [
                    .. named
                        .Distinct()
                        .Select(path => present.FirstOrDefault(port => port.Path == path) ?? new SerialPortInfo(path, null)),
                ]
                : present.Where(port => port.Usb == Wire.Stm32UsbId || port.Usb == PsocBridgeId).ToList();
        var lines = chosen.ConvertAll(port => new SetupLine(connector, waiter, port.Path));
        try
        {
            // A port with nothing on it takes seconds to give up on, so all are asked at once.
            lines.ForEach(line => line.BeginDiscovery());
            while (lines.Where(line => line.Step()).Min(line => (TimeSpan?)line.NextDue) is { } due)
            {
                SetupLine.WaitUntil(due, waiter);
                if (waiter.IsCancelled)
                {
                    throw new OperationCanceledException();
                }
            }

            var found = chosen
                .Zip(lines, (port, line) => new FoundPort(port.Path, port.Usb, line.FoundCards, line.Fault))
                .ToList();
            return new OppScan(Name(found), named.Count > 0 ? [] : [.. present.Except(chosen)]);
        }
        finally
        {
            lines.ForEach(line => line.Dispose());
        }
    }

    /// <summary>Returns null if none of the machine's platforms names that port or that serial number.</summary>
    public static PlatformMatch? FindIn(IEnumerable<IPlatformPlan> machine, FoundPort port)
    {
        var settings = machine
            .OfType<OppPlatform.OppPlan>()
            .SelectMany(plan => plan.Chains)
            .Select(chain => chain.Settings)
            .ToList();
        var entry = settings.Find(each => each.Port == port.Path)
            ?? settings.Find(each => each.Port is null && each.Serial == port.Cards[0].Info.SerialNumber);
        return entry is null
            ? null
            : new PlatformMatch(
                entry.Name,
                [
                    .. entry.Family is null ? ["family"] : Array.Empty<string>(),
                    .. entry.Firmwares is [] ? ["firmware"] : Array.Empty<string>(),
                    .. entry.Cards is null ? ["cards"] : Array.Empty<string>(),
                ],
                entry.FindDifference([.. port.Cards.Select(card => card.Info)])
            );
    }

    private static List<FoundPort> Name(List<FoundPort> ports)
    {
        var silkscreen = ports
            .Where(port => OwnSerial(port) <= HighestSilkscreenNumber)
            .ToDictionary(port => port.Path, port => $"{OwnSerial(port)}");
        var free = new Queue<string>(
            Enumerable.Range(0, 2 * ports.Count).Select(number => $"{number}").Except(silkscreen.Values)
        );
        return ports.ConvertAll(port =>
            port.Fault is not null
                ? port
                : port with
                {
                    Platform = silkscreen.GetValueOrDefault(port.Path) ?? free.Dequeue(),
                    IsFoundBySerial = port.Usb == Wire.Stm32UsbId && OwnSerial(port) is not null,
                }
        );

        uint? OwnSerial(FoundPort port) =>
            port.Cards is [{ Info.Family: Family.Stm32, Serial: { } serial }]
            && ports.Count(other => other.Cards is [var first, ..] && first.Serial == serial) == 1
                ? serial
                : null;
    }
}

/// <summary>The entry under <c>platforms:</c> that stands for a port.</summary>
/// <param name="Lacks">The keys that describe cards and that it does not settle yet.</param>
/// <param name="Difference">How the cards contradict it, if they do.</param>
public sealed record PlatformMatch(string Platform, IReadOnlyList<string> Lacks, string? Difference);
