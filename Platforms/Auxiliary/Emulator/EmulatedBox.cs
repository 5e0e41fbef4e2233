using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Auxiliary.Emulator;

/// <summary>What all emulated boxes do alike: keep their hosts, move their bytes, and note what no host should do.</summary>
public abstract class EmulatedBox<TPeer> : IEmulatedDevice
    where TPeer : Peer
{
    private const int MostAbuses = 100;

    /// <summary>The server looks every 2 ms, and in virtual time a box is stepped just before its host.</summary>
    private static readonly TimeSpan Stall = 20.Ms();

    private readonly List<string> _abuses = [];
    private readonly List<ILink> _callers = [];
    private readonly byte[] _buffer = new byte[4096];
    private TimeSpan _busyUntil;
    private bool _hasStalled;

    public IReadOnlyList<string> Abuses => _abuses;

    /// <summary>From a request to its reply.</summary>
    public TimeSpan ReplyDelay { get; set; }

    public TimeSpan Now { get; private set; }

    protected List<TPeer> Peers { get; } = [];

    /// <summary>A further host is hung up on.</summary>
    protected virtual int MostPeers => int.MaxValue;

    /// <summary>Whether its links are connections, which do not outlast its power.</summary>
    protected abstract bool HasConnections { get; }

    public void Accept(ILink link) => _callers.Add(link);

    public TimeSpan Step(TimeSpan now)
    {
        (Now, _hasStalled) = (now, now - Now > Stall);
        Advance();
        for (var i = 0; i < Peers.Count; i++)
        {
            Drain(Peers[i]);
        }

        // After the draining, since a link shows that its host has gone only once it has been read to the end.
        Peers.RemoveAll(static peer => !peer.Link.IsOpen && Close(peer.Link));
        foreach (var link in _callers)
        {
            if (Peers.Count < MostPeers || !Close(link))
            {
                Peers.Add(Greet(link));
                Drain(Peers[^1]);
            }
        }

        _callers.Clear();
        var next = Advance();
        foreach (var peer in Peers)
        {
            next = Time.Min(next, peer.Flush(now, _buffer));
        }

        return next;
    }

    public void Restart()
    {
        Peers.ForEach(peer => peer.Clear());
        Peers.RemoveAll(peer => HasConnections && Close(peer.Link));
        PowerUp();
    }

    public void Abuse(string what)
    {
        if (_abuses.Count < MostAbuses && !_abuses.Contains(what))
        {
            _abuses.Add(what);
        }
    }

    /// <summary>For a serial line, which carries one request at a time. Call it for each that gets a reply.</summary>
    protected void TakeTurn(string model)
    {
        if (Now < _busyUntil)
        {
            Abuse($"a request came to the {model} before the last was answered");
        }

        // A request that has waited for a busy computer may be followed at once by its repeat, through no fault of the host's.
        _busyUntil = _hasStalled ? Now : Now + ReplyDelay;
    }

    protected abstract TPeer Greet(ILink link);

    protected abstract void Take(TPeer peer, ReadOnlySpan<byte> bytes);

    /// <summary>Does what the box does by itself up to <see cref="Now"/>, and returns when it next will.</summary>
    protected abstract TimeSpan Advance();

    protected abstract void PowerUp();

    private static bool Close(ILink link)
    {
        link.Dispose();
        return true;
    }

    private void Drain(TPeer peer)
    {
        while (peer.Link.Read(_buffer) is > 0 and var count)
        {
            Take(peer, _buffer.AsSpan(0, count));
        }
    }
}
