using System.Net;
using System.Net.Sockets;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Web.Api;
using Backbox.Controller.Web.Http;
using Backbox.Controller.Web.State;

namespace Backbox.Controller.Web;

/// <summary>
/// A machine's pages and API. Make it before the machine's first step. It takes its port at once, but the HTTP server is loaded
/// only when the first caller is waiting there, so a machine starts as fast with it as without.
/// </summary>
public sealed class WebServer : IAsyncDisposable
{
    /// <summary>Left to itself, the system would hide minutes of updates to a browser that has stalled.</summary>
    private const int SendBufferBytes = 128 * 1024;

    private static readonly TimeSpan LookSpacing = 200.Ms();

    private readonly Machine _machine;
    private readonly WebOptions _options;
    private readonly Socket _listener;
    private readonly Observer _observer;
    private readonly Operator _operator;
    private readonly CancellationTokenSource _stop = new();
    private Task _serving = Task.CompletedTask;

    /// <exception cref="CannotServeException">The port cannot be had.</exception>
    public WebServer(Machine machine, WebOptions options)
    {
        (_machine, _options, _listener) = (machine, options, Listen(options.Listen));
        Token = options.IsOnNetwork ? AccessToken.Keep(options.DataFolder, Warn) : null;
        var bench = new Workbench(
            machine,
            new BenchOptions
            {
                Save = options.Save,
                Rules = options.Rules.Bench,
                Simulation = options.Simulation?.Bench,
            }
        );
        _observer = new Observer(machine, bench, options);
        _operator = new Operator(machine, bench, options);
    }

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndPoint!;

    /// <summary>Null on loopback, where none is needed.</summary>
    public string? Token { get; }

    /// <summary>The loop tells how long each step took.</summary>
    public void NoteStep(TimeSpan length) => _observer.Steps.Add(length);

    public void Start() =>
        _serving = Task
            .Factory.StartNew(
                () => AwaitCaller() ? Serve() : Task.CompletedTask,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap();

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        _listener.Dispose();
        await _serving;
        _stop.Dispose();
    }

    private static Socket Listen(IPEndPoint address)
    {
        Socket? socket = null;
        try
        {
            socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { SendBufferSize = SendBufferBytes };
            if (address.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(address);
            socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            var other = new IPEndPoint(address.Address, address.Port is < 1024 or IPEndPoint.MaxPort ? 5780 : address.Port + 1);
            throw new CannotServeException(
                $"the pages cannot be served at {address}: "
                    + error.SocketErrorCode switch
                    {
                        SocketError.AddressAlreadyInUse =>
                            $"port {address.Port} is in use, perhaps by another Backbox. Stop that, or add --listen {other} or --no-web",
                        SocketError.AccessDenied => $"this user may not use port {address.Port}. Try --listen {other}",
                        SocketError.AddressNotAvailable =>
                            $"that is no address of this computer. --listen 0.0.0.0:{address.Port} takes them all",
                        _ => error.Message,
                    }
            );
        }
    }

    private bool AwaitCaller()
    {
        try
        {
            while (!_stop.IsCancellationRequested && !_listener.Poll(LookSpacing, SelectMode.SelectRead)) { }
        }
        catch (Exception error) when (error is ObjectDisposedException or SocketException)
        {
            return false;
        }

        return !_stop.IsCancellationRequested;
    }

    private async Task Serve()
    {
        try
        {
            Rehearsal.Run(_machine, _options);
            using var site = new Site(_machine, _observer, _operator, _options, new Guard(Token, Address.Port), Warn);
            await HttpServer.Run(_listener, site.Answer, _stop.Token);
        }
        catch (Exception error)
        {
            // A game goes on without its pages.
            Warn($"the pages are no longer served: {error.Message}");
        }
    }

    private void Warn(string message) =>
        _machine.Mailbox.TryPost(() => _machine.Log.WriteOnce(Hardware.Config.Severity.Warning, message));
}
