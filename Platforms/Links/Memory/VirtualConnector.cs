using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Memory;

/// <summary>Joins drivers to emulated devices in memory, on the caller's thread and in the caller's time.</summary>
public sealed class VirtualConnector(IEnumerable<EmulatedPort> ports) : IConnector
{
    private readonly VirtualCable[] _cables = [.. ports.Select(port => new VirtualCable(port))];

    public IReadOnlyList<VirtualCable> Cables => _cables;

    /// <summary>A device has sent bytes that the host has not read.</summary>
    public bool HasInput => Array.Exists(_cables, cable => cable.HasInput);

    /// <summary>The cable of an entry under <c>platforms:</c>.</summary>
    public VirtualCable this[string board] => _cables.First(cable => cable.Port.Boards.Contains(board));

    public Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default) =>
        Task.FromResult(
            Array.Find(_cables, cable => cable.IsPlugged && cable.Endpoint == endpoint)?.Connect()
                ?? Connection.Failed(LinkFaultKind.Missing, $"{endpoint} is not there")
        );

    public Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts() =>
        Task.FromResult<IReadOnlyList<SerialPortInfo>>([
            .. _cables
                .Where(cable => cable is { IsPlugged: true, Endpoint: SerialEndpoint })
                .Select(cable => new SerialPortInfo(((SerialEndpoint)cable.Endpoint).Path, cable.Port.Usb)),
        ]);

    /// <summary>Runs every device up to <paramref name="now"/>. Returns when one of them next has something to send.</summary>
    public TimeSpan Step(TimeSpan now)
    {
        var next = Time.Never;
        foreach (var cable in _cables)
        {
            next = Time.Min(next, cable.Port.Device.Step(now));
        }

        return next;
    }
}
