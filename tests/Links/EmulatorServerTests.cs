using System.Diagnostics;
using Backbox.Controller.Hardware.Emulation;
using static Backbox.Tests.Links.LocalSockets;

namespace Backbox.Tests.Links;

public sealed class EmulatorServerTests : IDisposable
{
    private readonly EmulatorServer _server = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Echo _device = new();
    private readonly Thread _thread;

    public EmulatorServerTests()
    {
        _thread = new Thread(() => _server.Run(_stop.Token)) { IsBackground = true };
        _thread.Start();
    }

    public static TheoryData<string, bool> Kinds =>
        new()
        {
            { "serial", false },
            { "serial", true },
            { "tcp", false },
            { "tcp", true },
            { "udp", false },
            { "udp", true },
            { "listen", false },
            { "listen", true },
        };

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
        _server.Dispose();
        _stop.Dispose();
    }

    [SkippableTheory, MemberData(nameof(Kinds))]
    public void A_device_answers_one_host_after_another(string kind, bool portable)
    {
        var endpoint = Serve(kind);
        for (byte i = 0; i < 3; i++)
        {
            using var host = new Host(portable);
            AssertEchoes(host, host.Open(endpoint), i);
        }

        Assert.Equal(kind == "serial" ? 1 : 3, OnServer(() => _device.Accepted));
    }

    [SkippableTheory, InlineData("serial"), InlineData("tcp"), InlineData("listen")]
    public void Unplugging_closes_the_hosts_link_and_replugging_brings_the_device_back(string kind)
    {
        using var host = new Host();
        var link = host.Open(Serve(kind));
        AssertEchoes(host, link, 1);

        _server.Post(() => _server.Unplug(_device));
        host.WaitFor(() => link.Read(new byte[8]) == 0 && !link.IsOpen);
        AssertEchoes(host, host.Open(OnServer(() => _server.Replug(_device))), 2);
    }

    [Fact]
    public void A_free_loopback_port_is_kept_and_any_other_is_replaced()
    {
        using var taken = Listener();
        var free = FreePort();
        Assert.NotEqual(free, ServeTcp("board.invalid", free).Port);
        Assert.Equal(new TcpEndpoint(Address, free), ServeTcp("localhost", free));
        Assert.NotEqual(taken.Port(), ServeTcp(Address, taken.Port()).Port);
        Assert.Equal(Address, ServeTcp("0.0.0.0", free).Host);

        TcpEndpoint ServeTcp(string host, int port) => (TcpEndpoint)_server.Serve(new Echo(), new TcpEndpoint(host, port));
    }

    [SkippableTheory, InlineData(false), InlineData(true)]
    public void The_server_does_not_spin_on_a_host_that_has_left_or_a_device_that_is_deaf(bool isDeaf)
    {
        using var host = new Host();
        var link = host.Open(Serve("serial"));
        AssertEchoes(host, link, 1);
        OnServer(() => _device.IsDeaf = isDeaf);
        link.Write([2]);
        if (!isDeaf)
        {
            link.Dispose();
        }

        // Load can only make the steps fewer.
        var clock = Stopwatch.StartNew();
        var first = OnServer(() => _device.Steps);
        host.PollFor(() => _device.Steps > first + 60);
        Assert.True(clock.Elapsed > 60.Ms());
    }

    [Fact]
    public void A_posted_action_runs_on_the_devices_thread_after_a_fresh_step()
    {
        Serve("tcp");
        var before = _device.Steps;
        var (thread, steps) = OnServer(() => (Thread.CurrentThread, _device.Steps));
        Assert.Same(_thread, thread);
        Assert.True(steps > before);
    }

    [SkippableFact]
    public void A_device_is_stepped_at_its_own_deadline_between_the_regular_steps()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Elsewhere, waits are whole milliseconds.");
        using var host = new Host();
        _device.Pace = 200.Us();
        Serve("udp");
        host.PollFor(() => _device.PromptSteps > 50);
    }

    private static void AssertEchoes(Host host, ILink link, byte value)
    {
        link.Write([value, 0x0A, 0xFF]);
        Assert.Equal([value, 0x0A, 0xFF], host.Receive(link, 3));
    }

    private Endpoint Serve(string kind)
    {
        Skip.If(kind == "serial" && !PseudoTerminal.IsSupported);
        return _server.Serve(
            _device,
            kind switch
            {
                "serial" => new SerialEndpoint("/dev/ttyACM0", 115200),
                "tcp" => new TcpEndpoint(Address, 0),
                "udp" => new UdpEndpoint(Address, 0),
                _ => new TcpListenEndpoint("0.0.0.0", 0, Peer: "board.invalid"),
            }
        );
    }

    private T OnServer<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>();
        _server.Post(() => result.SetResult(work()));
        Assert.True(result.Task.Wait(Host.Patience));
        return result.Task.Result;
    }

    private sealed class Echo : IEmulatedDevice
    {
        private readonly List<ILink> _links = [];
        private readonly byte[] _buffer = new byte[64];
        private TimeSpan _deadline;

        public IReadOnlyList<string> Abuses => [];

        public int Accepted => _links.Count;

        public int Steps { get; private set; }

        /// <summary>Steps that came at the deadline, and well before a regular step was due.</summary>
        public int PromptSteps { get; private set; }

        public TimeSpan Pace { get; set; } = Time.Never;

        public bool IsDeaf { get; set; }

        public void Accept(ILink link) => _links.Add(link);

        public TimeSpan Step(TimeSpan now)
        {
            Steps++;
            PromptSteps += now >= _deadline && now < _deadline + 1.Ms() ? 1 : 0;
            foreach (var link in _links)
            {
                while (!IsDeaf && link.Read(_buffer) is > 0 and var count)
                {
                    link.Write(_buffer.AsSpan(0, count));
                }
            }

            return _deadline = now + Pace;
        }

        public void Restart() => IsDeaf = false;
    }
}
