using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Memory;

/// <summary>The cable to an emulated device, with all that can go wrong on it.</summary>
public sealed class VirtualCable(EmulatedPort port)
{
    private MemoryLink? _host;
    private MemoryLink? _device;

    public EmulatedPort Port { get; } = port;

    /// <summary>Where the host finds the device. Change it while unplugged, and the device returns under another name.</summary>
    public Endpoint Endpoint { get; set; } = port.Endpoint;

    public bool IsPlugged { get; private set; } = true;

    /// <summary>While set, opening the port fails this way.</summary>
    public LinkFault? Fault { get; set; }

    /// <summary>Sees, and may damage, all that the host writes.</summary>
    public Tap? ToDevice { get; set; }

    /// <summary>Sees, and may damage, all that the device sends.</summary>
    public Tap? ToHost { get; set; }

    internal bool HasInput => _host is { HasInput: true };

    /// <summary>The device keeps its power, and goes on doing whatever it was told last.</summary>
    public void Unplug()
    {
        IsPlugged = false;
        _device?.Dispose();
    }

    public void Plug() => IsPlugged = true;

    /// <summary>Puts bytes on the line that the device never sent.</summary>
    public void InjectToHost(ReadOnlySpan<byte> bytes) => _device?.Write(bytes);

    internal Connection Connect()
    {
        if (Fault is not null)
        {
            return new Connection(null, Fault);
        }

        (_host, _device) = MemoryLink.CreatePair(Endpoint.ToString()!);
        _host.Tap = sent => ToDevice is null ? sent : ToDevice(sent);
        _device.Tap = sent => ToHost is null ? sent : ToHost(sent);
        Port.Device.Accept(_device);
        return Connection.To(_host);
    }
}
