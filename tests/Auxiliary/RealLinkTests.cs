using System.Diagnostics;
using Backbox.Controller.Engine;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Simulation;
using Backbox.Platforms.Links;

namespace Backbox.Tests.Auxiliary;

/// <summary>Each driver against its emulator, over loopback sockets or a pseudo-terminal.</summary>
public class RealLinkTests
{
    public static TheoryData<string> Kinds => [.. Specimen.Kinds, Specimen.Io("type: rhio10, listen: 127.0.0.1:16002", "3", "1")];

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void It_works_survives_a_pulled_cable_and_is_turned_off(string kind)
    {
        var box = new Specimen(kind);
        Skip.If(box.Yaml.Contains("/nowhere") && !OperatingSystem.IsLinux(), "Pseudo-terminals are served on Linux only.");
        using var rig = new Served(box.Yaml);
        var board = rig.Machine.Boards[0];
        box.TurnOn(rig.Machine);
        rig.RunUntil(() => board.IsReady && rig.Ask(() => box.IsOn(rig.Hardware)));

        rig.Unplug();
        rig.RunUntil(() => !board.IsReady && !rig.Ask(() => box.IsOn(rig.Hardware)));
        rig.Plug();
        rig.RunUntil(() => board.IsReady && rig.Ask(() => box.IsOn(rig.Hardware)));

        rig.Server.Post(() => box.WorkInput(rig.Hardware));
        rig.RunUntil(() => box.HasHeardInput(rig.Machine));

        rig.Machine.Stop();
        rig.RunUntil(() => rig.Machine.IsStopped && rig.Ask(() => box.IsOff(rig.Hardware)));
    }

    /// <summary>A machine in real time, whose one box is wherever the server has found room for it.</summary>
    private sealed class Served : IConnector, IDisposable
    {
        private readonly MachineFolder _folder;
        private readonly SystemConnector _connector = new();
        private readonly CancellationTokenSource _stop = new();
        private readonly Stopwatch _clock = Stopwatch.StartNew();
        private readonly List<string> _log = [];
        private readonly Thread _serving;
        private Endpoint? _at;

        public Served(string yaml)
        {
            var config = (_folder = Rack.Folder(yaml)).Load();
            (Hardware, Machine) = (new EmulatedHardware(config), new Machine(config, this));
            Machine.Log.Written += line => _log.Add(line.Message);
            _at = Server.Serve(
                Device,
                Hardware.Ports[0].Endpoint switch
                {
                    TcpEndpoint tcp => tcp with { Port = 0 },
                    UdpEndpoint udp => udp with { Port = 0 },
                    TcpListenEndpoint listen => listen with { Port = 0 },
                    var serial => serial,
                }
            );
            (_serving = new Thread(() => Server.Run(_stop.Token))).Start();
        }

        public EmulatorServer Server { get; } = new();

        public EmulatedHardware Hardware { get; }

        public Machine Machine { get; }

        private IEmulatedDevice Device => Hardware.Ports[0].Device;

        /// <summary>A port that has been given up may be somebody else's by now, so it is not tried.</summary>
        public Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default) =>
            _at is null
                ? Task.FromResult(Connection.Failed(LinkFaultKind.Missing, "it is unplugged"))
                : _connector.Open(_at, cancel);

        public Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts() => throw new NotSupportedException();

        public void Unplug() =>
            _at = Ask<Endpoint?>(() =>
            {
                Server.Unplug(Device);
                Device.Restart();
                return null;
            });

        public void Plug() => _at = Ask(() => Server.Replug(Device));

        public T Ask<T>(Func<T> work)
        {
            var answer = new TaskCompletionSource<T>();
            Server.Post(() => answer.SetResult(work()));
            return answer.Task.Result;
        }

        public void RunUntil(Func<bool> condition)
        {
            var end = _clock.Elapsed + 60.Seconds();
            for (var next = Machine.Step(_clock.Elapsed); !condition(); next = Machine.Step(_clock.Elapsed))
            {
                Assert.True(_clock.Elapsed < end, $"Waited in vain. The log:\n{string.Join('\n', _log)}");
                _connector.Wait(Time.Min(next - _clock.Elapsed, 10.Ms()));
            }
        }

        public void Dispose()
        {
            _stop.Cancel();
            _serving.Join();
            Array.ForEach<IDisposable>([Machine, _connector, Server, _stop, _folder], each => each.Dispose());
        }
    }
}
