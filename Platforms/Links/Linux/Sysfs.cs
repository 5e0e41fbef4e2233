using System.Globalization;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Linux;

internal static class Sysfs
{
    public static IEnumerable<SerialPortInfo> SerialPorts(string sysRoot, string devRoot)
    {
        foreach (var terminal in SystemFiles.Entries(Path.Combine(sysRoot, "class", "tty")))
        {
            // Consoles have no device, and the kernel keeps ttyS names, of type 0, for UARTs that are not fitted.
            var path = Path.Combine(devRoot, Path.GetFileName(terminal));
            if (
                Path.Exists(Path.Combine(terminal, "device"))
                && SystemFiles.Text(Path.Combine(terminal, "type")) != "0"
                && Path.Exists(path)
            )
            {
                yield return new SerialPortInfo(path, UsbIdAbove(SystemFiles.Target(terminal)));
            }
        }
    }

    /// <summary>The nearest id is the board's; those further up are hubs'.</summary>
    private static UsbId? UsbIdAbove(string? folder)
    {
        for (; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Hex(folder, "idVendor") is { } vendor && Hex(folder, "idProduct") is { } product)
            {
                return new UsbId(vendor, product);
            }
        }

        return null;
    }

    private static ushort? Hex(string folder, string name) =>
        Path.Combine(folder, name) is var file
        && File.Exists(file)
        && ushort.TryParse(SystemFiles.Text(file), NumberStyles.HexNumber, null, out var number)
            ? number
            : null;
}
