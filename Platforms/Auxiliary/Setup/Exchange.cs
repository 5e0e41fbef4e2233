using Backbox.Controller.Hardware.Links;

namespace Backbox.Platforms.Auxiliary.Setup;

/// <summary>A box did not do as asked. The message says what happened, and the way out where there is one.</summary>
public sealed class BoxException(string message) : IOException(message);

/// <summary>A link for set-up commands, which have nothing else to do and so may wait for their answers.</summary>
public sealed class Exchange : IDisposable
{
    private readonly IWaiter _waiter;
    private readonly ILink _link;
    private readonly byte[] _buffer = new byte[4096];
    private bool _isCleaningUp;

    public Exchange(Endpoint endpoint, IConnector connector, IWaiter waiter)
    {
        (Endpoint, _waiter) = (endpoint, waiter);
        var opening = connector.Open(endpoint);
        while (!opening.IsCompleted)
        {
            Wait(Time.Never);
        }

        _link = opening.Result.Link ?? throw new BoxException(opening.Result.Fault!.Message);
    }

    public Endpoint Endpoint { get; }

    public TimeSpan Now => _waiter.Now;

    public void Send(ReadOnlySpan<byte> bytes) => _link.Write(bytes);

    /// <summary>
    /// The next bytes to arrive, or none once it is <paramref name="until"/>. They are good until the next call.
    /// </summary>
    public ReadOnlySpan<byte> Read(TimeSpan until)
    {
        while (Now < until)
        {
            if (_link.Read(_buffer) is > 0 and var count)
            {
                return _buffer.AsSpan(0, count);
            }

            if (!_link.IsOpen)
            {
                throw new BoxException(
                    $"{Endpoint} hung up; check that no other host, such as a running Backbox, is connected to it"
                );
            }

            Wait(until);
        }

        return [];
    }

    /// <summary>Lets time pass, and drops what arrives.</summary>
    public void Pause(TimeSpan time)
    {
        for (var until = Now + time; Now < until;)
        {
            Read(until);
        }
    }

    /// <summary>Runs what must be done even after Ctrl-C, such as taking a box out of its setting mode.</summary>
    public void CleanUp(Action work)
    {
        _isCleaningUp = true;
        work();
        _isCleaningUp = false;
    }

    public void Dispose() => _link.Dispose();

    private void Wait(TimeSpan until)
    {
        if (_waiter.IsCancelled && !_isCleaningUp)
        {
            throw new OperationCanceledException();
        }

        _waiter.Wait(Time.Min(until - Now, 100.Ms()));
    }
}
