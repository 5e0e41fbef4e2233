using System.Diagnostics;

namespace Backbox.Tests.Links;

/// <summary>A loop with no machine in it. Its timeouts are only there to end a test that has failed.</summary>
internal sealed class Host(bool portable = false) : IDisposable
{
    public static readonly TimeSpan Patience = 30.Seconds();

    public SystemConnector Connector { get; } = new(portable);

    public static byte[] Noise(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    public static PseudoTerminal NewTerminal()
    {
        Skip.IfNot(PseudoTerminal.IsSupported, "Pseudo-terminals need Linux.");
        return new PseudoTerminal();
    }

    public T Await<T>(Task<T> task)
    {
        WaitFor(() => task.IsCompleted);
        return task.Result;
    }

    public ILink Open(Endpoint endpoint) => Linked(Connector.Open(endpoint));

    public ILink Open(string path) => Open(new SerialEndpoint(path, 115200));

    public ILink Linked(Task<Connection> opening)
    {
        var connection = Await(opening);
        Assert.Null(connection.Fault);
        return connection.Link!;
    }

    public LinkFault Refused(Endpoint endpoint)
    {
        var connection = Await(Connector.Open(endpoint));
        Assert.Null(connection.Link);
        return connection.Fault!;
    }

    public LinkFault Refused(string path) => Refused(new SerialEndpoint(path, 115200));

    /// <summary>For what must end a wait by itself: a missed wake-up fails the test.</summary>
    public void WaitFor(Func<bool> condition) => Loop(condition, Patience);

    /// <summary>For what the connector cannot see.</summary>
    public void PollFor(Func<bool> condition) => Loop(condition, 1.Ms());

    public byte[] Receive(ILink link, int count) => Gather(link, count, Patience);

    public byte[] ReceiveAtDevice(ILink device, int count) => Gather(device, count, 1.Ms());

    public void Dispose() => Connector.Dispose();

    private byte[] Gather(ILink link, int count, TimeSpan wait)
    {
        var (received, buffer) = (new List<byte>(), new byte[1000]);
        Loop(
            () =>
            {
                while (link.Read(buffer) is > 0 and var length)
                {
                    received.AddRange(buffer.AsSpan(0, length));
                }

                return received.Count >= count;
            },
            wait
        );
        return [.. received];
    }

    private void Loop(Func<bool> condition, TimeSpan wait)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Connector.Wait(wait);
            Assert.True(clock.Elapsed < Patience, "What the test waits for did not happen, or did not end the wait.");
        }
    }
}
