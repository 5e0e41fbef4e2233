using System.Net.Sockets;
using Backbox.Controller.Hardware.Links;
using Backbox.Platforms.Links.Linux;
using Backbox.Platforms.Links.Network;
using Backbox.Platforms.Links.Portable;

namespace Backbox.Platforms.Links;

/// <summary>Opens real ports and sockets, and is the loop's wait on them. Its links belong to the thread that waits.</summary>
public sealed class SystemConnector : IConnector, IDisposable
{
    private readonly CancellationTokenSource _disposal = new();
    private readonly CancellationToken _disposed;

    /// <param name="portable">Use System.IO.Ports and threads even on Linux.</param>
    public SystemConnector(bool portable = false)
    {
        Links = portable || !Libc.IsUsable ? new ThreadedLinkSet() : new Poller();
        _disposed = _disposal.Token;
    }

    internal ILinkSet Links { get; }

    public Task<Connection> Open(Endpoint endpoint, CancellationToken cancel = default) => Start(() => Connect(endpoint, cancel));

    public Task<IReadOnlyList<SerialPortInfo>> ListSerialPorts() => Start(SerialPorts.List);

    /// <summary>
    /// Returns when a link has input or has closed, when some backlog has been flushed, when a task of this connector ends,
    /// on <see cref="Wake"/>, or at the timeout. Links may show no input that arrived since the latest wait.
    /// </summary>
    public void Wait(TimeSpan timeout) => Links.Wait(timeout);

    /// <summary>Ends the current wait, or else the next one. Any thread may call it.</summary>
    public void Wake() => Links.Wake();

    /// <summary>Closes the links that are left, and gives their last bytes a moment to get out.</summary>
    public void Dispose()
    {
        if (!_disposed.IsCancellationRequested)
        {
            _disposal.Cancel();
            Links.Dispose();
        }
    }

    private Task<T> Start<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Background.Run(() =>
        {
            result.SetResult(work());
            Wake();
        });
        return result.Task;
    }

    private Connection Connect(Endpoint endpoint, CancellationToken cancel)
    {
        try
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, _disposed);
            either.Token.ThrowIfCancellationRequested();
            var connection = endpoint switch
            {
                SerialEndpoint serial => Links.OpenSerial(serial),
                TcpEndpoint tcp => Adopt(Sockets.Connect(tcp, either.Token)),
                TcpListenEndpoint listen => Adopt(Sockets.AcceptOne(listen, either.Token)),
                UdpEndpoint udp => Adopt(Sockets.Connect(udp, either.Token)),
                _ => throw new NotSupportedException("this is not a kind of port that the system has"),
            };

            // Whoever cancelled may never look at the task again, and the port would stay locked.
            if (either.IsCancellationRequested)
            {
                connection.Link?.Dispose();
                throw new OperationCanceledException();
            }

            return connection;
        }
        catch (OperationCanceledException)
        {
            return Connection.Failed(LinkFaultKind.Other, $"opening {endpoint} was cancelled");
        }
        catch (SocketException error)
        {
            return new Connection(null, NetworkFaults.Explain(endpoint, error));
        }
        catch (Exception error)
        {
            // Drivers rely on the task never failing.
            return Connection.Failed(LinkFaultKind.Other, $"cannot open {endpoint}: {error.Message}");
        }

        Connection Adopt(Socket socket) => Connection.To(Links.Adopt(socket, endpoint.ToString()));
    }
}
