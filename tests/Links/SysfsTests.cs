using Backbox.Platforms.Links.Linux;

namespace Backbox.Tests.Links;

public class SysfsTests
{
    [SkippableFact]
    public void Ports_are_listed_with_their_own_USB_ids_and_consoles_are_not()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        using var root = new TemporaryFolder();
        Usb("usb1", "1d6b", "0002");
        Usb("usb1/1-1", "0483", "5740");
        Usb("usb1/1-2", "0403", "6001");
        Terminal("usb1/1-1/1-1:1.0", "ttyACM0");
        Terminal("usb1/1-2/1-2:1.0/ttyUSB0", "ttyUSB0");
        Terminal("platform/uart", "ttyAMA0", type: "32");
        Terminal("platform/serial8250", "ttyS3", type: "0");
        Terminal("virtual", "tty1", hasDevice: false);

        Assert.Equal(
            [
                new SerialPortInfo(root["dev/ttyACM0"], new UsbId(0x0483, 0x5740)),
                new SerialPortInfo(root["dev/ttyAMA0"], null),
                new SerialPortInfo(root["dev/ttyUSB0"], new UsbId(0x0403, 0x6001)),
            ],
            Sysfs.SerialPorts(root["sys"], root["dev"]).OrderBy(port => port.Path)
        );

        void Usb(string device, string vendor, string product)
        {
            File.WriteAllText(root[$"sys/devices/{device}/idVendor"], vendor + "\n");
            File.WriteAllText(root[$"sys/devices/{device}/idProduct"], product + "\n");
        }

        void Terminal(string parent, string name, string? type = null, bool hasDevice = true)
        {
            var folder = $"devices/{parent}/tty/{name}";
            File.WriteAllText(root[$"sys/{folder}/{(type is null ? "dev" : "type")}"], type + "\n");
            File.WriteAllText(root[$"dev/{name}"], "");
            Directory.CreateSymbolicLink(root[$"sys/class/tty/{name}"], $"../../{folder}");
            if (hasDevice)
            {
                Directory.CreateSymbolicLink(root[$"sys/{folder}/device"], "../..");
            }
        }
    }

    [Fact]
    public void A_system_without_sysfs_has_no_ports()
    {
        using var root = new TemporaryFolder();
        Assert.Empty(Sysfs.SerialPorts(root["sys"], root["dev"]));
    }
}
