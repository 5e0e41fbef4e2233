using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Links.Portable;

/// <summary>Keeps a blocking port away from the loop, with a thread and a bounded queue for each direction.</summary>
internal sealed class ThreadedLink : ILink
{
    private const int LargestDatagram = 65536;

    private readonly object _gate = new();
    private readonly ByteQueue _stream = new();
    private readonly PieceQueue _datagrams = new();
    private readonly PieceQueue _outbox = new();
    private readonly IBlockingPort _port;
    private readonly Closings _closings;
    private readonly Action _wake;
    private readonly Task _reader;
    private readonly Task _writer;
    private int _beingWritten;
    private long _writesDone;
    private bool _hasInputEnded;
    private bool _hasOutputFailed;
    private bool _isClosing;
    private bool _isDisposed;

    public ThreadedLink(string name, IBlockingPort port, Closings closings, Action wake)
    {
        (Name, _port, _closings, _wake) = (name, port, closings, wake);
        _reader = Background.Run(ReadAll);
        _writer = Background.Run(WriteAll);
    }

    public string Name { get; }

    public bool IsOpen
    {
        get
        {
            lock (_gate)
            {
                return HasInput || !(_isDisposed || _hasInputEnded);
            }
        }
    }

    public bool HasInput
    {
        get
        {
            lock (_gate)
            {
                return !_isDisposed && _stream.Count + _datagrams.Count > 0;
            }
        }
    }

    public int Backlog
    {
        get
        {
            lock (_gate)
            {
                return _isClosing ? 0 : _outbox.Count + _beingWritten;
            }
        }
    }

    public int Read(Span<byte> buffer)
    {
        lock (_gate)
        {
            if (!HasInput || buffer.IsEmpty)
            {
                return 0;
            }

            if (_datagrams.Count > 0)
            {
                return _datagrams.Take(buffer);
            }

            var count = Math.Min(_stream.Count, buffer.Length);
            _stream.Waiting[..count].CopyTo(buffer);
            _stream.Drop(count);
            Monitor.PulseAll(_gate);
            return count;
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            if (!_isClosing && !_hasOutputFailed && !_outbox.TryAdd(bytes))
            {
                _outbox.Clear();
                Dispose();
            }

            Monitor.PulseAll(_gate);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            StartClosing();
        }
    }

    private void StartClosing()
    {
        if (!_isClosing)
        {
            _isClosing = true;
            Monitor.PulseAll(_gate);
            _closings.Start(Close);
        }
    }

    /// <summary>
    /// The last write is the one that turns the coils off, so the writer is given time for as long as it moves.
    /// </summary>
    private void Close()
    {
        long done;
        do
        {
            done = Interlocked.Read(ref _writesDone);
        } while (!_writer.Wait(Closings.Stall) && Interlocked.Read(ref _writesDone) != done);

        _port.Dispose();
    }

    private void ReadAll()
    {
        var buffer = new byte[_port.CarriesDatagrams ? LargestDatagram : 4096];
        try
        {
            while (_port.Read(buffer) is > 0 and var count)
            {
                Deliver(buffer.AsSpan(0, count));
                _wake();
            }
        }
        catch (SystemException)
        {
            // Each system has its own exception for a port that has gone.
        }

        EndInput();
    }

    private void Deliver(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            if (_port.CarriesDatagrams)
            {
                _datagrams.TryAdd(bytes);
                return;
            }

            while (!_isClosing && !_stream.TryAdd(bytes))
            {
                Monitor.Wait(_gate);
            }
        }
    }

    private void EndInput()
    {
        lock (_gate)
        {
            _hasInputEnded = true;
            StartClosing();
        }

        _wake();
    }

    private void WriteAll()
    {
        var buffer = new byte[4096];
        try
        {
            while (TakeNextWrite(ref buffer) is > 0 and var count)
            {
                _port.Write(buffer, count);
                FinishWrite();
            }
        }
        catch (SystemException)
        {
            lock (_gate)
            {
                (_hasOutputFailed, _beingWritten) = (true, 0);
                _outbox.Clear();
            }

            // The reader gets a moment to take what the far end sent before it went, but may never notice that it has gone.
            _reader.Wait(Closings.Stall);
            EndInput();
        }
    }

    private int TakeNextWrite(ref byte[] buffer)
    {
        lock (_gate)
        {
            while (_outbox.Count == 0 && !_isClosing)
            {
                Monitor.Wait(_gate);
            }

            buffer = _outbox.NextLength > buffer.Length ? new byte[_outbox.NextLength] : buffer;
            return _beingWritten = _outbox.Take(buffer);
        }
    }

    private void FinishWrite()
    {
        Interlocked.Increment(ref _writesDone);
        lock (_gate)
        {
            _beingWritten = 0;
            if (_outbox.Count > 0)
            {
                return;
            }
        }

        _wake();
    }
}
