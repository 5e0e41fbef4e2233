using System.Collections.Concurrent;
using System.Diagnostics;
using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Engine;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;
using Backbox.Controller.Web;

namespace Backbox.Tests.Web;

/// <summary>A machine on emulated boards, running in real time, with its pages on a free port of loopback.</summary>
internal sealed class Served : IAsyncDisposable
{
    public const string Rules = """
        switch.target:on_hit(function()
          score(1000)
          player.targets = (player.targets or 0) + 1
          light.arrow:set("#ff8000")
        end)
        mode("main", { priority = 150, start_on = "ball_started" }, function() end)
        """;

    private static readonly TimeSpan Patience = 60.Seconds();

    private readonly MachineLoop _loop;
    private readonly RulesHost _rules;
    private readonly MachineFolder? _ownFolder;

    private Served(MachineFolder folder, bool isOwnFolder, string listen, Func<WebOptions, WebOptions>? change)
    {
        (Folder, _ownFolder) = (folder, isOwnFolder ? folder : null);
        _loop = new MachineLoop(folder.Load(), isSimulated: true, [], new PlayOptions());
        _loop.Machine.Log.Written += line => Log.Enqueue(line.Message);
        _rules = new RulesHost(_loop.Machine, new RulesOptions());
        var options = WebService.OptionsFor(_loop, _rules, listen, Path.Combine(folder.Path, "data"));
        Server = new WebServer(_loop.Machine, change?.Invoke(options) ?? options);
        _loop.Stepped += Server.NoteStep;
        Assert.True(_rules.Load(), string.Join('\n', Log));
        var plain = new SocketsHttpHandler
        {
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
        };
        Http = new HttpClient(plain) { BaseAddress = new Uri(Origin) };
        _loop.Start();
        Server.Start();
    }

    public MachineFolder Folder { get; }

    public WebServer Server { get; }

    public HttpClient Http { get; }

    public ConcurrentQueue<string> Log { get; } = [];

    public string Origin => $"http://{Server.Address}";

    /// <summary>A one-ball game with a trough, a plunger, two lights, and no position for any device.</summary>
    public static MachineFolder NewFolder(string rules = Rules) =>
        new MachineFolder(
            Designs
                .Yaml(
                    """
                    name: Test Table
                    lighting: { gamma: 2.2, brightness: 80% }
                    lights:
                      arrow: { at: 2-0-0, type: grb }  # by the ramp
                      strip: { after: arrow, count: 3 }
                    ball_devices:
                      trough:  { role: trough, switches: [t1], coil: trough, to: shooter }
                      shooter: { role: plunger, switches: [lane], coil: launcher, hand_plunger: true }
                    """,
                    "balls: 1, ball_save: 0s"
                )
                .Replace("target: { at", "target: { key: t, at")
                .Replace("serial: 1 }", "serial: 1 }, 2: { type: opp, serial: 2 }")
        ).Write("rules/main.lua", rules);

    /// <summary>The pages are told that the boards are real.</summary>
    public static WebOptions AsReal(WebOptions options) => options with { Simulation = null };

    /// <summary>Loopback stands in for the network.</summary>
    public static WebOptions OnNetwork(WebOptions options) => options with { IsOnNetwork = true };

    /// <param name="folder">Left for the caller to dispose of.</param>
    public static async Task<Served> Start(
        Func<WebOptions, WebOptions>? change = null,
        string rules = Rules,
        MachineFolder? folder = null,
        string listen = "127.0.0.1:0"
    )
    {
        var served = new Served(folder ?? NewFolder(rules), folder is null, listen, change);
        await served.Until(simulation => simulation.Machine.IsReady && simulation.IsSettled);
        return served;
    }

    public Task<T> Ask<T>(Func<SimulatedMachine, T> question) =>
        _loop.Machine.Mailbox.Ask(() => question(_loop.Simulation!)).WaitAsync(Patience);

    public async Task Until(Func<SimulatedMachine, bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !await Ask(condition); await Task.Delay(10))
        {
            Assert.True(clock.Elapsed < Patience, $"Waited in vain. The log:\n{string.Join('\n', Log)}");
        }
    }

    /// <summary>Lets the machine's own clock run on, so that whatever was going to reach a pin has done so.</summary>
    public async Task Let(TimeSpan time)
    {
        var end = await Ask(simulation => simulation.Now + time);
        await Until(simulation => simulation.Now >= end);
    }

    public Task<T> Coil<T>(string name, Func<ICoilPin, T> read) => Ask(simulation => read(PinOf(simulation, name)));

    public Task UntilCoil(string name, Func<ICoilPin, bool> condition) => Until(simulation => condition(PinOf(simulation, name)));

    public async Task AssertNeverFired(string coil)
    {
        await Let(30.Ms());
        Assert.Equal(0, await Coil(coil, pin => pin.Kicks));
    }

    public async Task StartGame()
    {
        await Ask(simulation => simulation.Machine.Game!.Start());
        await Until(simulation => simulation.Machine.Game!.Turn.IsLive);
    }

    public async Task<(HttpStatusCode Status, JsonNode Body)> Post(string path, string body = "")
    {
        using var response = await Http.PostAsync($"/api/{path}", new StringContent(body));
        return (response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync())!);
    }

    /// <summary>Fails the test if the command is refused.</summary>
    public async Task<JsonNode> Do(string path, object? fields = null)
    {
        var (status, body) = await Post(path, fields is null ? "" : System.Text.Json.JsonSerializer.Serialize(fields));
        Assert.True(status == HttpStatusCode.OK, body.ToJsonString());
        return body;
    }

    public Task Lua(string line) => Do("lua", new { line });

    public async Task<JsonNode> State() => JsonNode.Parse(await Http.GetStringAsync("/api/state"))!;

    /// <param name="headers">Each as "Name: value".</param>
    public async Task<HttpResponseMessage> Send(string method, string path, params string[] headers)
    {
        var address = new Uri(Origin + path, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var request = new HttpRequestMessage(new HttpMethod(method), address);
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Split(": ")[0], header.Split(": ")[1]));
        return await Http.SendAsync(request);
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        _loop.Stop();
        await _loop.Ended;
        await Server.DisposeAsync();
        _rules.Dispose();
        _loop.Dispose();
        _ownFolder?.Dispose();
        Assert.Empty(_loop.Simulation!.Hardware.Abuses);
    }

    private static ICoilPin PinOf(SimulatedMachine simulation, string coil) =>
        simulation.Hardware.Pin<ICoilPin>(simulation.Machine.Coils[coil].Index);
}
