using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Auxiliary.Emulator;

/// <summary>A host as an emulated box sees it: a link, and what is on its way out over it.</summary>
public class Peer(ILink link)
{
    private readonly Queue<(TimeSpan Due, int Length)> _messages = new(64);
    private readonly Queue<byte> _bytes = new(1024);

    public ILink Link => link;

    /// <summary>Messages that have not left yet.</summary>
    public int Waiting => _messages.Count;

    /// <summary>Messages leave in order, each in one piece and no sooner than it is due.</summary>
    public void Send(ReadOnlySpan<byte> message, TimeSpan due)
    {
        _messages.Enqueue((due, message.Length));
        foreach (var each in message)
        {
            _bytes.Enqueue(each);
        }
    }

    internal void Clear()
    {
        _messages.Clear();
        _bytes.Clear();
    }

    /// <summary>Returns when the next message is due.</summary>
    internal TimeSpan Flush(TimeSpan now, Span<byte> buffer)
    {
        while (_messages.TryPeek(out var next))
        {
            if (next.Due > now)
            {
                return next.Due;
            }

            _messages.Dequeue();
            for (var i = 0; i < next.Length; i++)
            {
                buffer[i] = _bytes.Dequeue();
            }

            link.Write(buffer[..next.Length]);
        }

        return Time.Never;
    }
}
