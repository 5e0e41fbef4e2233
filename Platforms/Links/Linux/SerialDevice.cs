using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Linux;

/// <summary>
/// Opens a port under an <c>flock</c>, which dies with its holder. TIOCEXCL can outlive it, and would keep the guardian out.
/// </summary>
internal static class SerialDevice
{
    /// <summary>Returns null once the port is open, locked and raw.</summary>
    public static LinkFault? Open(SerialEndpoint port, out int descriptor)
    {
        descriptor = -1;
        if (port.Baud <= 0)
        {
            return SerialFaults.Other(port.Path, $"{port.Baud} baud is no speed");
        }

        if (Libc.Status(port.Path) is { IsCharacterDevice: false })
        {
            return SerialFaults.NotSerial(port.Path);
        }

        descriptor = Libc.OpenTerminal(port.Path);
        if (descriptor < 0)
        {
            return Explain(port.Path, Libc.Error);
        }

        // The lock comes first: a port that is in use must keep its settings and its input.
        if (!Libc.TryLock(descriptor) || !Tty.MakeRaw(descriptor, port.Baud))
        {
            var error = Libc.Error;
            Libc.Close(descriptor);
            descriptor = -1;
            return Explain(port.Path, error);
        }

        Tty.AskForLowLatency(descriptor);
        Tty.DropInput(descriptor);
        return null;
    }

    private static LinkFault Explain(string path, Errno error) =>
        error switch
        {
            Errno.NoEntry or Errno.NoAddress or Errno.NoDevice or Errno.NotDirectory => SerialFaults.Missing(
                path,
                SerialPorts.List()
            ),
            Errno.Access or Errno.NotPermitted => SerialFaults.Denied(path, GroupOf(path)),
            Errno.Busy or Errno.Again => PortHolder.Find(path) is { } holder
                ? SerialFaults.Held(path, holder.Id, holder.CommandLine, holder.IsBackbox)
                : SerialFaults.Busy(path),
            Errno.NotTerminal or Errno.IsDirectory => SerialFaults.NotSerial(path),
            _ => SerialFaults.Other(path, Libc.Describe(error)),
        };

    private static string? GroupOf(string path)
    {
        const int GroupReadWrite = 0b110_000;
        if (Libc.Status(path) is not { Group: not 0 } status || (status.Mode & GroupReadWrite) != GroupReadWrite)
        {
            return null;
        }

        var number = status.Group.ToString();
        var groups = SystemFiles.Text("/etc/group").Split('\n').Select(line => line.Split(':'));
        return groups.FirstOrDefault(fields => fields.Length > 2 && fields[2] == number)?[0] ?? number;
    }
}
