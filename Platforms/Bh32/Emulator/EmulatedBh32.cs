using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Auxiliary.Emulator;
using Backbox.Platforms.Bh32.Protocol;

namespace Backbox.Platforms.Bh32.Emulator;

internal sealed class Caller(ILink link, bool isSerial) : Peer(link)
{
    public PacketReader Reader { get; } = new(isSerial);
}

/// <summary>One or more BH32s that all hear the same packets, on a network or a serial line.</summary>
internal sealed class EmulatedBh32 : EmulatedBox<Caller>
{
    private readonly bool _isSerial;

    public EmulatedBh32(bool isSerial, params int[] units)
    {
        (_isSerial, ReplyDelay) = (isSerial, 4.Ms());
        Units = [.. units.Select(number => new EmulatedUnit(this, number))];
    }

    public EmulatedUnit[] Units { get; }

    protected override bool HasConnections => false;

    /// <summary>What a unit tells the whole network.</summary>
    public void Broadcast(ReadOnlySpan<byte> packet)
    {
        foreach (var caller in Peers)
        {
            caller.Send(packet, Now);
        }
    }

    protected override Caller Greet(ILink link) => new(link, _isSerial);

    protected override void Take(Caller peer, ReadOnlySpan<byte> bytes)
    {
        while (peer.Reader.TryRead(ref bytes, Now, out var packet))
        {
            Deliver(peer, packet);
        }
    }

    protected override TimeSpan Advance()
    {
        var next = Time.Never;
        foreach (var caller in Peers)
        {
            if (caller.Reader.TryFinish(Now, out var packet))
            {
                Deliver(caller, packet);
            }

            next = Time.Min(next, caller.Reader.IdleAt);
        }

        foreach (var unit in Units)
        {
            next = Time.Min(next, unit.Advance());
        }

        return next;
    }

    protected override void PowerUp() => Array.ForEach(Units, unit => unit.PowerUp());

    private void Deliver(Caller from, Packet packet)
    {
        var isAnswered = false;
        foreach (var unit in Units)
        {
            if (
                !packet.IsFromDevice
                && (packet.Unit == unit.Number || packet.Unit == Wire.EveryUnit)
                && unit.Obey(packet, from) is [_, ..] reply
            )
            {
                from.Send(reply, Now + ReplyDelay);
                isAnswered = true;
            }
        }

        if (_isSerial && isAnswered)
        {
            TakeTurn("BH32");
        }
    }
}
