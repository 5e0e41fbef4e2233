using System.IO.Ports;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Linux;

namespace Backbox.Platforms.Links;

internal static class SerialPorts
{
    public static IReadOnlyList<SerialPortInfo> List()
    {
        try
        {
            var ports = OperatingSystem.IsLinux()
                ? Sysfs.SerialPorts("/sys", "/dev")
                : SerialPort.GetPortNames().Distinct().Select(name => new SerialPortInfo(name, null));
            return [.. ports.OrderBy(port => port.Path.Length).ThenBy(port => port.Path, StringComparer.Ordinal)];
        }
        catch (SystemException)
        {
            // A system that will not list its ports may still open one by name.
            return [];
        }
    }
}
