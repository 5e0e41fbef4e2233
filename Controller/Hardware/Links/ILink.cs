namespace Backbox.Controller.Hardware.Links;

/// <summary>One end of a byte connection. No member blocks or throws, and none allocates while all is well.</summary>
public interface ILink : IDisposable
{
    /// <summary>The port or peer, for messages.</summary>
    string Name { get; }

    /// <summary>False once the far end has gone and all that it sent has been read. A closed link never reopens.</summary>
    bool IsOpen { get; }

    /// <summary>Bytes that were written but are still waiting to be taken by the system.</summary>
    int Backlog { get; }

    /// <summary>Returns 0 if nothing is waiting. A datagram is never joined with another.</summary>
    int Read(Span<byte> buffer);

    /// <summary>Sends the bytes in one piece: one system call, so one USB transfer or one datagram.</summary>
    void Write(ReadOnlySpan<byte> bytes);
}
