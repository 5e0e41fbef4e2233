using Backbox.Controller.Cli.Hosting;
using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Controller.Cli.Emulating;

/// <summary>Lets a person or a script work the emulated boards from standard input, and tells what their coils do.</summary>
internal sealed class EmulatorConsole(MachineConfig config, ServedBoards boards)
{
    private const string Usage =
        "Type: hit, close or open SWITCH; unplug, plug or reset PLATFORM; "
        + "set ANALOG VALUE; count COUNTER PULSES; press SELECTOR INPUT. Ctrl-C stops.";

    private static readonly TimeSpan HitLength = 50.Ms();
    private static readonly TimeSpan LookSpacing = 10.Ms();

    private readonly List<CoilWatch> _coils =
    [
        .. config.Coils.Select(coil => new CoilWatch(coil.Wiring.Name, boards.Hardware.Pin<ICoilPin>(coil.Wiring.Index))),
    ];

    private readonly AuxiliaryPins _auxiliary = new(config.Auxiliary, boards.Hardware);
    private readonly Dictionary<int, TimeSpan> _releases = [];
    private readonly HashSet<string> _abusesTold = [];

    public void Run(CancellationToken stop)
    {
        Output.Results.Line(Usage);
        new Thread(ReadCommands) { IsBackground = true }.Start();
        using var looks = new Timer(_ => boards.Server.Post(Look), null, LookSpacing, LookSpacing);

        // Real boards answer at once, however busy the computer is.
        Posix.AskForRealTime(priority: 10);
        boards.Server.Run(stop);
    }

    private void ReadCommands()
    {
        using var input = new StreamReader(Console.OpenStandardInput());
        while (input.ReadLine() is { } line)
        {
            boards.Server.Post(() =>
            {
                if (Obey(line.Split(' ', StringSplitOptions.RemoveEmptyEntries)) is { } mistake)
                {
                    Output.Messages.Line(Severity.Error, mistake);
                }
            });
        }
    }

    private string? Obey(string[] words) =>
        words switch
        {
            [] => null,
            ["hit" or "close" or "open", var name] => WorkSwitch(words[0], name),
            ["unplug" or "plug" or "reset", var name] => WorkBoard(words[0], name),
            ["set" or "count" or "press", var name, var value] => _auxiliary.Work(words[0], name, value),
            _ => Usage,
        };

    private string? WorkSwitch(string verb, string name)
    {
        var names = config.Switches.Select(each => each.Wiring.Name).ToList();
        var index = names.IndexOf(name);
        if (index < 0)
        {
            return $"there is no switch \"{Spelling.Shorten(name)}\"{Spelling.Suggest(name, names)}";
        }

        boards.Hardware.SetActive(index, verb != "open");
        _releases[index] = verb == "hit" ? boards.Server.Now + HitLength : Time.Never;
        return null;
    }

    private string? WorkBoard(string verb, string name)
    {
        if (boards.Hardware.Ports.FirstOrDefault(port => port.Boards.Contains(name)) is not { } found)
        {
            var known = string.Join(", ", boards.Hardware.Ports.SelectMany(port => port.Boards));
            return $"there is no platform \"{Spelling.Shorten(name)}\"; there are {known}";
        }

        Action<EmulatedPort> act = verb switch
        {
            "unplug" => boards.Unplug,
            "plug" => boards.Plug,
            _ => port => port.Device.Restart(),
        };
        act(found);
        return null;
    }

    private void Look()
    {
        foreach (var (index, _) in _releases.Where(release => release.Value <= boards.Server.Now).ToList())
        {
            _releases.Remove(index);
            boards.Hardware.SetActive(index, false);
        }

        _coils.ForEach(coil => coil.Look());
        _auxiliary.Look();
        foreach (var abuse in boards.Hardware.Abuses.Where(_abusesTold.Add))
        {
            Output.Messages.Line(Severity.Error, $"this would harm a real board: {abuse}");
        }
    }

    private sealed class CoilWatch(string name, ICoilPin pin)
    {
        private TimeSpan _onTimeTold;
        private bool _isOn;

        public void Look()
        {
            if (pin.IsDriven && !_isOn)
            {
                Output.Results.Line($"coil {name} on");
            }
            else if (!pin.IsDriven && pin.OnTime > _onTimeTold)
            {
                Output.Results.Line($"coil {name} off, after {(pin.OnTime - _onTimeTold).TotalMilliseconds:0.#}ms of drive");
                _onTimeTold = pin.OnTime;
            }

            _isOn = pin.IsDriven;
        }
    }
}
