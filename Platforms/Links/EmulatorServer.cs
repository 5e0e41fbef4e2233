using System.Collections.Concurrent;
using System.Diagnostics;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Serving;

namespace Backbox.Platforms.Links;

/// <summary>Serves emulated devices in real time, on pseudo-terminals and loopback ports. Dispose of it after Run.</summary>
public sealed class EmulatorServer : IDisposable
{
    /// <summary>Also the longest that a new host, or a datagram, waits to be noticed.</summary>
    private static readonly TimeSpan LongestWait = 2.Ms();

    private readonly SystemConnector _connector = new();
    private readonly ConcurrentQueue<Action> _posted = new();
    private readonly List<Served> _served = [];
    private readonly Lock _gate = new();
    private readonly long _start = Stopwatch.GetTimestamp();

    /// <summary>The time that the devices were given in the latest step.</summary>
    public TimeSpan Now { get; private set; }

    /// <summary>Returns the endpoint that a host should use in place of <paramref name="wanted"/>.</summary>
    public Endpoint Serve(IEmulatedDevice device, Endpoint wanted)
    {
        lock (_gate)
        {
            var port = Plug(device, wanted);
            _served.Add(new Served(device, port.Endpoint) { Port = port });
            return port.Endpoint;
        }
    }

    public void Run(CancellationToken cancel)
    {
        using var wake = cancel.Register(_connector.Wake);
        while (!cancel.IsCancellationRequested)
        {
            _connector.Wait(Step() - Stopwatch.GetElapsedTime(_start));
        }
    }

    /// <summary>Runs the action on the devices' thread, right after a step, so that pins are up to date.</summary>
    public void Post(Action action)
    {
        _posted.Enqueue(action);
        _connector.Wake();
    }

    /// <summary>Pulls the cable. The device keeps its power, and runs on.</summary>
    public void Unplug(IEmulatedDevice device)
    {
        lock (_gate)
        {
            Find(device).Unplug();
        }
    }

    /// <summary>A network port keeps its number if that is still free. A serial port may come back under another name.</summary>
    public Endpoint Replug(IEmulatedDevice device)
    {
        lock (_gate)
        {
            var served = Find(device);
            served.Unplug();
            served.Port = Plug(device, served.FirstEndpoint);
            return served.Port.Endpoint;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _served.ForEach(served => served.Unplug());
            _connector.Dispose();
        }
    }

    private TimeSpan Step()
    {
        lock (_gate)
        {
            // Taken before the step, so that no action sees pins from before it was posted.
            var actions = _posted.Count;
            Now = Stopwatch.GetElapsedTime(_start);
            var next = Now + LongestWait;
            foreach (var served in _served)
            {
                served.Port?.Tend(Now);
                next = Time.Min(next, served.Device.Step(Now));
            }

            for (var i = 0; i < actions && _posted.TryDequeue(out var action); i++)
            {
                action();
            }

            return actions > 0 ? Now : next;
        }
    }

    private ServedPort Plug(IEmulatedDevice device, Endpoint wanted) =>
        wanted switch
        {
            SerialEndpoint serial => new TerminalPort(device, serial, _connector.Links),
            TcpEndpoint tcp => new TcpPort(device, tcp, _connector.Links),
            UdpEndpoint udp => new UdpPort(device, udp),
            TcpListenEndpoint listen => new DiallingPort(device, listen, _connector),
            _ => throw new ArgumentException($"{wanted} is not a kind of port that can be served", nameof(wanted)),
        };

    private Served Find(IEmulatedDevice device) =>
        _served.Find(served => served.Device == device)
        ?? throw new ArgumentException("the device is not served here", nameof(device));

    private sealed record Served(IEmulatedDevice Device, Endpoint FirstEndpoint)
    {
        public ServedPort? Port { get; set; }

        public void Unplug()
        {
            Port?.Dispose();
            Port = null;
        }
    }
}
