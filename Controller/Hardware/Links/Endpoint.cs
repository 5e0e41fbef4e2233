namespace Backbox.Controller.Hardware.Links;

/// <summary>Where a board is reached, as the host sees it.</summary>
public abstract record Endpoint;

/// <summary>A serial port at 8N1 without flow control.</summary>
public sealed record SerialEndpoint(string Path, int Baud) : Endpoint
{
    public override string ToString() => Path;
}

public sealed record TcpEndpoint(string Host, int Port) : Endpoint
{
    public override string ToString() => $"{Host}:{Port}";
}

/// <summary>
/// The board connects to the host, which listens on this address. Only <paramref name="Peer"/> is let in, if given.
/// </summary>
public sealed record TcpListenEndpoint(string Address, int Port, string? Peer = null) : Endpoint
{
    public override string ToString() => $"{Address}:{Port}";
}

public sealed record UdpEndpoint(string Host, int Port) : Endpoint
{
    public override string ToString() => $"{Host}:{Port}";
}

public readonly record struct UsbId(ushort Vendor, ushort Product)
{
    public override string ToString() => $"{Vendor:x4}:{Product:x4}";
}

/// <summary>
/// A serial port that is present. <paramref name="Usb"/> is null if it is not on USB or the system does not tell.
/// </summary>
public sealed record SerialPortInfo(string Path, UsbId? Usb);
