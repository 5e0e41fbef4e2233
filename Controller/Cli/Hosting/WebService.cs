using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Bench;
using Backbox.Controller.Engine.Config.Editing;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules;
using Backbox.Controller.Simulation;
using Backbox.Controller.Simulation.Soak;
using Backbox.Controller.Web;
using Backbox.Platforms.Links.Memory;

namespace Backbox.Controller.Cli.Hosting;

/// <summary>
/// Joins the pages to the loop, the rules and the simulation. Nothing else names them, so <c>--no-web</c> never loads them.
/// </summary>
internal sealed class WebService(WebServer server) : IAsyncDisposable
{
    /// <summary>Returns null, having said why, if the port cannot be had.</summary>
    public static WebService? Open(MachineLoop loop, RulesHost rules, string listen, string data)
    {
        try
        {
            var server = new WebServer(loop.Machine, OptionsFor(loop, rules, listen, data));
            loop.Stepped += server.NoteStep;
            return new WebService(server);
        }
        catch (CannotServeException refusal)
        {
            Output.Messages.Line(Severity.Error, refusal.Message);
            return null;
        }
    }

    public static WebOptions OptionsFor(MachineLoop loop, RulesHost rules, string listen, string data) =>
        new(
            ListenAddress.Parse(listen)!,
            data,
            new WebRules(rules),
            new MachineEditor(loop.Machine.Config.File, KnownPlatforms.All).ApplyAsync
        )
        {
            Simulation = loop.Simulation is { } simulation ? new WebSimulation(simulation) : null,
        };

    public void Start()
    {
        server.Start();
        Console.WriteLine(string.Join(Environment.NewLine, Invitation.For(server, Output.Results.HasColour)));
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();

    private sealed class WebRules(RulesHost rules) : IWebRules
    {
        public IBenchRules Bench => rules;

        public IReadOnlyList<(string Name, int Priority)> Modes =>
            [.. rules.RunningModes.Select(mode => (mode.Name, mode.Priority))];

        public IReadOnlyList<(TimeSpan At, string File, int Line, string Message)> Errors =>
            [.. rules.RecentErrors.Select(error => (error.At, error.File, error.Line, error.Message))];

        public IReadOnlyDictionary<string, object?> PlayerData(int number) => rules.PlayerData(number);

        public async Task<(bool IsError, string Text)> Evaluate(string line)
        {
            var (isError, text) = await rules.Evaluate(line);
            return (isError, text);
        }
    }

    private sealed class WebSimulation(SimulatedMachine simulation) : IWebSimulation
    {
        private readonly VirtualCable[] _cables =
        [
            .. simulation.Machine.Boards.Select(board => simulation.Connector[board.Name]),
        ];

        public IBenchSimulation Bench => simulation;

        public bool IsAutoPlaying
        {
            get => simulation.Player is not null;
            set =>
                simulation.Player = value ? simulation.Player ?? new RandomPlayer(simulation, (int)simulation.Now.Ticks) : null;
        }

        public void Hit(string switchName) => simulation.Balls.Hit(switchName);

        public bool Plunge() => simulation.Balls.Plunge();

        public bool Drain() => simulation.Balls.Drain();

        public bool IsPlugged(int board) => _cables[board].IsPlugged;

        public void SetPlugged(int board, bool isPlugged) => (isPlugged ? _cables[board].Plug : (Action)_cables[board].Unplug)();

        public void Restart(int board) => _cables[board].Port.Device.Restart();
    }
}
