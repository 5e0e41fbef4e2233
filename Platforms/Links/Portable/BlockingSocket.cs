using System.Net.Sockets;

namespace Backbox.Platforms.Links.Portable;

internal sealed class BlockingSocket : IBlockingPort
{
    private readonly Socket _socket;

    public BlockingSocket(Socket socket)
    {
        _socket = socket;
        _socket.Blocking = true;
    }

    public bool CarriesDatagrams => _socket.SocketType == SocketType.Dgram;

    public int Read(byte[] buffer)
    {
        while (true)
        {
            try
            {
                if (_socket.Receive(buffer) is var count && (count > 0 || !CarriesDatagrams))
                {
                    return count;
                }
            }
            catch (SocketException) when (CarriesDatagrams)
            {
                // This tells only of an earlier datagram's fate.
            }
        }
    }

    public void Write(byte[] bytes, int count)
    {
        if (!CarriesDatagrams)
        {
            _socket.Send(bytes, count, SocketFlags.None);
            return;
        }

        // A send that reports an earlier refusal has sent nothing.
        _socket.Send(bytes, 0, count, SocketFlags.None, out var error);
        if (error != SocketError.Success)
        {
            _socket.Send(bytes, 0, count, SocketFlags.None, out _);
        }
    }

    public void Dispose()
    {
        try
        {
            // Disposing under a blocked read would reset the connection, and could cost the far end our last bytes.
            if (!CarriesDatagrams)
            {
                _socket.Shutdown(SocketShutdown.Both);
            }
        }
        catch (SocketException)
        {
            // The far end has gone already.
        }

        _socket.Dispose();
    }
}
