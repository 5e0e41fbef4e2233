using System.IO.Ports;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Linux;

namespace Backbox.Platforms.Links.Portable;

internal sealed class BlockingSerialPort : IBlockingPort
{
    private static readonly TimeSpan PresenceCheck = 250.Ms();

    private readonly SerialPort _port;
    private readonly Stream _stream;
    private readonly int _lock;

    private BlockingSerialPort(SerialPort port, int lockDescriptor) =>
        (_port, _stream, _lock) = (port, port.BaseStream, lockDescriptor);

    public bool CarriesDatagrams => false;

    /// <param name="withFlock">Hold the port as the fast link does, in place of System.IO.Ports' lock. Linux only.</param>
    public static (BlockingSerialPort? Port, LinkFault? Fault) Open(SerialEndpoint endpoint, bool withFlock)
    {
        var lockDescriptor = -1;
        if (withFlock && SerialDevice.Open(endpoint, out lockDescriptor) is { } fault)
        {
            return (null, fault);
        }

        var port = new SerialPort();
        try
        {
            (port.PortName, port.BaudRate) = (endpoint.Path, endpoint.Baud);
            port.Open();
            RaiseModemLines(port);
            port.DiscardInBuffer();
            if (withFlock)
            {
                Tty.AllowOtherOpens(lockDescriptor);
            }

            return (new BlockingSerialPort(port, lockDescriptor), null);
        }
        catch (SystemException error)
        {
            Close(port, lockDescriptor);
            return (null, Explain(endpoint.Path, error));
        }
    }

    public int Read(byte[] buffer)
    {
        // Some drivers leave a read pending for ever when their device is pulled.
        var read = _stream.ReadAsync(buffer, 0, buffer.Length);
        while (Task.WaitAny([read], PresenceCheck) < 0)
        {
            if (!_port.IsOpen || _port.BytesToRead < 0 || !(OperatingSystem.IsWindows() || Exists(_port.PortName)))
            {
                return 0;
            }
        }

        return read.GetAwaiter().GetResult();
    }

    public void Write(byte[] bytes, int count) => _stream.Write(bytes, 0, count);

    public void Dispose() => Close(_port, _lock);

    /// <summary>Some USB boards send nothing until DTR is raised.</summary>
    private static void RaiseModemLines(SerialPort port)
    {
        try
        {
            (port.DtrEnable, port.RtsEnable) = (true, true);
        }
        catch (IOException)
        {
            // A virtual port has no such lines.
        }
    }

    private static void Close(SerialPort port, int lockDescriptor)
    {
        try
        {
            // The port's own Dispose would first wait, without limit, for writes that are stuck.
            if (port.IsOpen)
            {
                port.BaseStream.Dispose();
            }

            port.Dispose();
        }
        catch (SystemException)
        {
            // A port that has vanished cannot be closed tidily.
        }

        if (lockDescriptor >= 0)
        {
            Tty.DrainAndClose(lockDescriptor);
        }
    }

    private static bool Exists(string path) =>
        OperatingSystem.IsWindows()
            ? SerialPort.GetPortNames().Contains(path, StringComparer.OrdinalIgnoreCase)
            : Path.Exists(path);

    /// <summary>System.IO.Ports reports a port that is in use as one that is forbidden.</summary>
    private static LinkFault Explain(string path, SystemException error) =>
        error switch
        {
            _ when !Exists(path) => SerialFaults.Missing(path, SerialPorts.List()),
            UnauthorizedAccessException => SerialFaults.Busy(path),
            _ => SerialFaults.Other(path, error.Message),
        };
}
