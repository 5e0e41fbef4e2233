namespace Backbox.Controller.Hardware.Links;

/// <summary>
/// Opens links away from the loop's thread. Drivers look at <see cref="Task.IsCompleted"/> in each step and never await;
/// the loop is woken when a task ends. The tasks never fail.
/// </summary>
public interface IConnector
{
    /// <summary>After <paramref name="cancel"/>, the task ends with a fault unless the link was already open.</summary>
    Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default);

    Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts();
}

/// <summary>Either a link or the reason why there is none.</summary>
public sealed record Connection(ILink? Link, LinkFault? Fault)
{
    public static Connection To(ILink link) => new(link, null);

    public static Connection Failed(LinkFaultKind kind, string message) => new(null, new LinkFault(kind, message));
}

public enum LinkFaultKind
{
    Missing,
    Denied,

    /// <summary>Another program has the port, and may let go of it.</summary>
    Busy,

    /// <summary>Another Backbox has the port; see <see cref="LinkFault.HolderId"/>.</summary>
    Taken,
    Other,
}

/// <summary><paramref name="Message"/> names the port, the likely cause and the cure.</summary>
public sealed record LinkFault(LinkFaultKind Kind, string Message)
{
    /// <summary>The process that holds the port, where that is known.</summary>
    public int? HolderId { get; init; }
}
