using System.Buffers;
using System.Net;
using System.Net.WebSockets;
using System.Threading.Channels;
using Backbox.Controller.Web.Api;
using Backbox.Controller.Web.State;

namespace Backbox.Controller.Web.Live;

/// <summary>
/// One WebSocket. When it goes, however it goes, so do the switches that it held closed and the bench jobs that it began.
/// </summary>
internal sealed class Viewer(Topics topics, Fields media, Routes routes) : IDisposable
{
    /// <summary>
    /// Some five seconds of updates. A browser that is further behind is dropped, and starts afresh when it is back.
    /// </summary>
    private const int MostWaiting = 320;
    private const int MostWaitingBytes = 4 * 1024 * 1024;

    /// <summary>
    /// A routine cancels the one before it and other jobs are over in a moment, so only recent ones can be running.
    /// </summary>
    private const int JobsRemembered = 32;

    private static readonly TimeSpan PatienceWithClose = 1.Seconds();

    private readonly Channel<ArraySegment<byte>> _outbox = Channel.CreateBounded<ArraySegment<byte>>(MostWaiting);
    private readonly TaskCompletionSource _dropped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _end = new();
    private readonly RateLimit _rate = new();
    private readonly HashSet<string> _closed = [];
    private readonly Queue<int> _jobs = [];
    private bool _hasGone;
    private int _waitingBytes;

    public Topics Topics => topics;

    public Fields Media => media;

    /// <summary>
    /// Null until it has been sent the whole state. This and <see cref="UpdatedAt"/> belong to the publisher's thread.
    /// </summary>
    public News? News { get; set; }

    public TimeSpan UpdatedAt { get; set; }

    public bool HasStalled { get; private set; }

    /// <summary>Never waits.</summary>
    public void Send(ReadOnlySpan<byte> message)
    {
        var copy = new ArraySegment<byte>(ArrayPool<byte>.Shared.Rent(message.Length), 0, message.Length);
        message.CopyTo(copy);
        if (
            Interlocked.Add(ref _waitingBytes, message.Length) - message.Length > MostWaitingBytes
            || !_outbox.Writer.TryWrite(copy)
        )
        {
            // The outbox of a socket that is closing takes nothing either, and that is no stall.
            HasStalled |= !_end.IsCancellationRequested;
            Drop();
        }
    }

    public void Drop() => _dropped.TrySetResult();

    public async Task Run(WebSocket socket, CancellationToken aborted)
    {
        using var link = aborted.Register(Drop);
        var (reading, writing) = (Read(socket), Write(socket));
        if (await Task.WhenAny(reading, writing, _dropped.Task) == reading && reading.IsCompletedSuccessfully)
        {
            var (status, why) = await reading;
            await socket
                .CloseOutputAsync(status, why, _end.Token)
                .WaitAsync(PatienceWithClose, aborted)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await _end.CancelAsync();
        await Task.WhenAll(reading, writing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose()
    {
        lock (_jobs)
        {
            _hasGone = true;
            foreach (var undo in _closed.Select(name => new Command(Verb.Open, name)).Concat(_jobs.Select(Cancellation)))
            {
                routes.Post(undo);
            }
        }

        _end.Dispose();
    }

    private static Command Cancellation(int job) => new(Verb.Cancel, $"{job}");

    private async Task Write(WebSocket socket)
    {
        // With no token to register, waiting for a message allocates nothing.
        using var ending = _end.Token.Register(() => _outbox.Writer.TryComplete());
        while (await _outbox.Reader.WaitToReadAsync())
        {
            while (_outbox.Reader.TryRead(out var message))
            {
                await socket.SendAsync(message.AsMemory(), WebSocketMessageType.Text, endOfMessage: true, _end.Token);
                Interlocked.Add(ref _waitingBytes, -message.Count);
                ArrayPool<byte>.Shared.Return(message.Array!);
            }
        }
    }

    /// <summary>Returns how the socket is to be closed.</summary>
    private async Task<(WebSocketCloseStatus, string?)> Read(WebSocket socket)
    {
        var (buffer, length) = (new byte[Routes.LargestMessage + 1], 0);
        while (
            await socket.ReceiveAsync(buffer.AsMemory(length), _end.Token)
                is { MessageType: not WebSocketMessageType.Close } piece
        )
        {
            length += piece.Count;
            if (length > Routes.LargestMessage)
            {
                return (WebSocketCloseStatus.MessageTooBig, $"{Routes.TooLarge.Fields["error"]}");
            }

            if (!_rate.TryTake())
            {
                return (WebSocketCloseStatus.PolicyViolation, $"{RateLimit.Refusal.Fields["error"]}");
            }

            if (piece.EndOfMessage)
            {
                // Not awaited: a line of Lua that waits must not hold up the all-off behind it.
                _ = Obey(buffer.AsMemory(0, length));
                length = 0;
            }
        }

        return (WebSocketCloseStatus.NormalClosure, null);
    }

    private async Task Obey(ReadOnlyMemory<byte> message)
    {
        double? id = null;
        Reply reply;
        try
        {
            var arguments = Arguments.Parse(message.Span);
            id = arguments.Number("id");
            reply = await routes.Call(arguments.Required("do"), arguments, NoteSwitch);
            NoteJob(reply);
        }
        catch (Exception error)
        {
            reply = (error as RefusedException)?.Reply ?? Reply.Refuse(HttpStatusCode.InternalServerError, error.Message);
        }

        Send(
            Json.Write(json =>
            {
                json.PutAll(
                    new Fields
                    {
                        ["type"] = "reply",
                        ["id"] = id,
                        ["status"] = (int)reply.Status,
                    }
                );
                reply.WriteFields(json);
            }).Span
        );
    }

    private void NoteSwitch(Command command) =>
        _ = command.Verb switch
        {
            Verb.Close => _closed.Count < RateLimit.AtOnce && _closed.Add(command.Target),
            Verb.Open => _closed.Remove(command.Target),
            _ => false,
        };

    private void NoteJob(Reply reply)
    {
        lock (_jobs)
        {
            if (
                reply.Fields.GetValueOrDefault("outcome") is not Engine.Bench.JobOutcome.Running
                || reply.Fields["job"] is not int job
                || _jobs.Contains(job)
            )
            {
                return;
            }

            _jobs.Enqueue(job);
            _ = _jobs.Count > JobsRemembered && _jobs.TryDequeue(out _);
            if (_hasGone)
            {
                routes.Post(Cancellation(job));
            }
        }
    }
}
