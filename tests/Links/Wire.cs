using System.Net.Sockets;

namespace Backbox.Tests.Links;

public enum Medium
{
    Serial,
    Tcp,
}

/// <summary>A host's link, with the device's end in the test's hands.</summary>
internal sealed class Wire : IDisposable
{
    public Wire(Medium medium, bool portable)
    {
        Host = new Host(portable);
        if (medium == Medium.Serial)
        {
            Device = Host.NewTerminal();
            Link = Host.Open(Device.Name);
            return;
        }

        using var listener = LocalSockets.Listener();
        Link = Host.Open(new TcpEndpoint(LocalSockets.Address, listener.Port()));
        Device = new SocketEnd(listener.Accept());
    }

    public Host Host { get; }

    public ILink Link { get; }

    public ILink Device { get; }

    public void Dispose()
    {
        Device.Dispose();
        Host.Dispose();
    }

    private sealed class SocketEnd(Socket socket) : ILink
    {
        public string Name => "device";

        public bool IsOpen => socket.Connected;

        public int Backlog => 0;

        public int Read(Span<byte> buffer) => socket.Available > 0 ? socket.Receive(buffer) : 0;

        public void Write(ReadOnlySpan<byte> bytes) => socket.Send(bytes);

        public void Dispose() => socket.Dispose();
    }
}
