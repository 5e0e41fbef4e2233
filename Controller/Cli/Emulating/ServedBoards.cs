using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Links;

namespace Backbox.Controller.Cli.Emulating;

/// <summary>A machine's emulated boards on real ports. Each says where it is as it is plugged in.</summary>
internal sealed class ServedBoards : IDisposable
{
    /// <summary>No machine.yaml names a console's port, and telnet's own needs privileges.</summary>
    private static readonly TcpEndpoint AnyFreePort = new("127.0.0.1", 0);

    private readonly Dictionary<EmulatedPort, string> _symlinks = [];

    public ServedBoards(MachineConfig config)
    {
        Hardware = new EmulatedHardware(config);
        var served = Hardware.Ports.Select(port => (Port: port, At: Server.Serve(port.Device, port.Endpoint))).ToList();
        foreach (var (port, at) in served)
        {
            Announce(port, at);
            PlugConsole(port, console => Server.Serve(console, AnyFreePort));
        }

        var options = served.Where(each => each.Port.Usb is not null).Select(each => $" --port {each.At}");
        Output.Results.Line($"Reach them with: backbox run MACHINE{string.Concat(options)}");
    }

    public EmulatedHardware Hardware { get; }

    public EmulatorServer Server { get; } = new();

    public void Unplug(EmulatedPort port)
    {
        RemoveSymlink(port);
        Server.Unplug(port.Device);
        if (port.Device is IHasConsole box)
        {
            Server.Unplug(box.Console);
        }
    }

    public void Plug(EmulatedPort port)
    {
        RemoveSymlink(port);
        Announce(port, Server.Replug(port.Device));
        PlugConsole(port, Server.Replug);
    }

    public void Dispose()
    {
        _symlinks.Keys.ToList().ForEach(RemoveSymlink);
        Server.Dispose();
    }

    private static void PlugConsole(EmulatedPort port, Func<IEmulatedDevice, Endpoint> plug)
    {
        if (port.Device is IHasConsole box)
        {
            Output.Results.Line($"platform {string.Join(", ", port.Boards)} has its console on {plug(box.Console)}");
        }
    }

    private void Announce(EmulatedPort port, Endpoint served)
    {
        var note =
            port.Usb is not null || served == port.Endpoint ? ""
            : TryLink(port, served) ? $", linked from {port.Endpoint}"
            : $"; write that in machine.yaml in place of {port.Endpoint}";
        Output.Results.Line($"platform {string.Join(", ", port.Boards)} is on {served}{note}");
    }

    /// <summary>A machine that names a free path outside /dev reaches its emulated board there, with no edit.</summary>
    private bool TryLink(EmulatedPort port, Endpoint served)
    {
        if (
            port.Endpoint is not SerialEndpoint { Path: var path }
            || !Path.IsPathRooted(path)
            || path.StartsWith("/dev/", StringComparison.Ordinal)
        )
        {
            return false;
        }

        try
        {
            File.CreateSymbolicLink(path, served.ToString());
            _symlinks[port] = path;
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void RemoveSymlink(EmulatedPort port)
    {
        if (_symlinks.Remove(port, out var path) && Path.Exists(path))
        {
            File.Delete(path);
        }
    }
}
