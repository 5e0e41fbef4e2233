using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32.Emulator;

/// <summary>Subscriptions and loss flags belong to a connection. All else is shared.</summary>
internal sealed class Caller(ILink link) : Peer(link)
{
    public BlockReader Reader { get; } = new();

    /// <summary>By <see cref="EventKind"/>.</summary>
    public int[] Subscriptions { get; } = new int[8];

    public Lost Flags { get; set; }
}

/// <summary>An ETH32 as its connections see it.</summary>
internal sealed class EmulatedEth32 : EmulatedBox<Caller>
{
    private static readonly TimeSpan HeartbeatSpacing = 270.Seconds();
    private static readonly TimeSpan EepromByteTime = 9.Ms();

    private readonly BlockRunner _runner;
    private TimeSpan _nextHeartbeat = HeartbeatSpacing;
    private TimeSpan _busyUntil;

    public EmulatedEth32()
    {
        // The vendor's library loses a reply that comes sooner.
        ReplyDelay = 500.Us();
        (Pins, Adc, _runner) = (new DigitalPins(this), new Converter(this), new BlockRunner(this));
    }

    public DigitalPins Pins { get; }

    public Converter Adc { get; }

    public byte[] Eeprom { get; } = [.. Enumerable.Repeat((byte)0xFF, Wire.EepromSize)];

    public int Product { get; set; } = Wire.Product;

    public int Firmware { get; set; } = Wire.FirstEepromFirmware;

    public (int Batch, int Unit) Serial { get; set; } = (1, 42);

    /// <summary>How many blocks may wait on one connection. The real board's number is not published.</summary>
    public int QueueLength { get; set; } = 96;

    /// <summary>Writing the EEPROM holds up everything, the watch on the pins included.</summary>
    public bool IsBusy => Now < _busyUntil;

    protected override int MostPeers => 5;

    protected override bool HasConnections => true;

    public void Notify(EventKind kind, int bits, Block block)
    {
        var loss =
            kind < EventKind.AnalogBank0 ? Lost.DigitalEvent
            : kind < EventKind.CounterRollover ? Lost.AnalogEvent
            : Lost.CounterEvent;
        foreach (var caller in Peers)
        {
            if ((caller.Subscriptions[(int)kind] & bits) != 0)
            {
                TrySend(caller, block, loss);
            }
        }
    }

    public bool TrySend(Caller caller, Block block, Lost loss)
    {
        if (caller.Waiting >= QueueLength)
        {
            caller.Flags |= loss;
            return false;
        }

        Span<byte> bytes = stackalloc byte[Block.Size];
        block.WriteTo(bytes);
        caller.Send(bytes, Time.Max(Now, _busyUntil) + ReplyDelay);
        return true;
    }

    public void WriteEeprom(int address, byte value)
    {
        if (address < Wire.EepromSize)
        {
            (Eeprom[address], _busyUntil) = (value, Time.Max(Now, _busyUntil) + EepromByteTime);
        }
    }

    public void ResetConfiguration()
    {
        Peers.ForEach(caller => Array.Clear(caller.Subscriptions));
        Pins.Reset();
        Adc.Reset();
    }

    protected override Caller Greet(ILink link) => new(link);

    protected override void Take(Caller peer, ReadOnlySpan<byte> bytes)
    {
        while (peer.Reader.TryRead(ref bytes, out var block))
        {
            _runner.Run(peer, block);
            Pins.Sample();
            Adc.Sample();
        }
    }

    protected override TimeSpan Advance()
    {
        Pins.Sample();
        Adc.Sample();
        if (Now >= _nextHeartbeat)
        {
            _nextHeartbeat = Now + HeartbeatSpacing;
            Peers.ForEach(caller => TrySend(caller, new Block(Code.Heartbeat), Lost.None));
        }

        return IsBusy ? _busyUntil : _nextHeartbeat;
    }

    protected override void PowerUp() => ResetConfiguration();
}
