using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Bc2481.Protocol;

namespace Backbox.Platforms.Bc2481.Emulator;

/// <summary>The switchers on one line. What is not for one of them, or is no frame, gets silence.</summary>
internal sealed class EmulatedBc2481 : EmulatedBox<Peer>, IBoxPins
{
    private readonly FrameReader _reader = new();
    private readonly Dictionary<int, Machine> _machines;

    public EmulatedBc2481(params int[] machines)
    {
        // Two bytes each way at 9600 baud.
        ReplyDelay = 4200.Us();
        _machines = machines.ToDictionary(number => number, number => new Machine(this, number));
    }

    /// <summary>The reply switch.</summary>
    public bool ReportsButtons { get; set; } = true;

    /// <summary>The reply switch may silence these too; the manual does not say.</summary>
    public bool AnswersCommands { get; set; } = true;

    /// <summary>The manual leaves it blank.</summary>
    public int MachineType { get; set; }

    protected override bool HasConnections => false;

    public Machine this[int number] => _machines[number];

    public ISelectorPin Selector(int port) => _machines[port];

    protected override Peer Greet(ILink link) => new(link);

    protected override TimeSpan Advance() => Time.Never;

    protected override void PowerUp()
    {
        foreach (var machine in _machines.Values)
        {
            machine.Input = Machine.AtPowerUp;
        }
    }

    protected override void Take(Peer peer, ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            if (
                _reader.Add(next) is { IsFromDevice: false } request
                && _machines.GetValueOrDefault(request.Machine) is { HasPower: true } machine
            )
            {
                Obey(machine, request);
            }
        }
    }

    private void Obey(Machine machine, Frame request)
    {
        machine.Input = request.Command switch
        {
            Command.Select => request.Data + 1,
            Command.Off => 0,
            _ => machine.Input,
        };
        if (AnswersCommands)
        {
            TakeTurn("BC-2481");
            Send(
                Now + ReplyDelay,
                request.Command switch
                {
                    Command.Status => Frame.Report(request.Machine, machine.Input),
                    Command.Type => request with { Data = MachineType, IsFromDevice = true },
                    _ => request with { IsFromDevice = true },
                }
            );
        }
    }

    private void Send(TimeSpan due, Frame frame)
    {
        var bytes = frame.WriteTo(stackalloc byte[2]);
        foreach (var peer in Peers)
        {
            peer.Send(bytes, due);
        }
    }

    internal sealed class Machine(EmulatedBc2481 line, int number) : ISelectorPin
    {
        /// <summary>It is not documented, so it is not the one that a host might hope for.</summary>
        public const int AtPowerUp = 1;

        public int Input { get; set; } = AtPowerUp;

        public bool HasPower
        {
            get;
            set => (field, Input) = (value, value ? AtPowerUp : 0);
        } = true;

        public void Press(int input)
        {
            Input = HasPower ? input : 0;
            if (HasPower && line.ReportsButtons)
            {
                line.Send(line.Now, Frame.Report(number, input));
            }
        }
    }
}
