using Backbox.Controller.Cli.Terminal;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Controller.Simulation;

namespace Backbox.Controller.Cli.Emulating;

/// <summary>Works the emulated analogs, counters and front panels by name, and tells what the outputs and selectors do.</summary>
internal sealed class AuxiliaryPins(AuxiliaryConfig config, EmulatedHardware hardware)
{
    private readonly IOutputPin[] _outputs = [.. config.Outputs.Select(each => hardware.Pin<IOutputPin>(each.Wiring.Index))];
    private readonly ISelectorPin[] _selectors =
    [
        .. config.Selectors.Select(each => hardware.Pin<ISelectorPin>(each.Wiring.Index)),
    ];
    private readonly double[] _levelsTold = new double[config.Outputs.Count];
    private readonly int[] _inputsTold = new int[config.Selectors.Count];

    /// <summary>Returns null, or what is wrong with the words.</summary>
    public string? Work(string verb, string name, string text) =>
        verb switch
        {
            "set" => On("analog", config.Analogs.Select(each => each.Wiring), name, index =>
            {
                var fault = Values.Number(-1e9, 1e9).Parse(text, out var value);
                return fault ?? Do(() => hardware.Pin<IAnalogPin>(index).Level = config.Analogs[index].LevelFor(value));
            }),
            "count" => On("counter", config.Counters.Select(each => each.Wiring), name, index =>
                Values.Integer(1, 100_000).Parse(text, out var pulses) ?? Do(() => hardware.Pin<ICounterPin>(index).Pulse(pulses))
            ),
            _ => On("selector", config.Selectors.Select(each => each.Wiring), name, index =>
            {
                var input = config.Selectors[index].Wiring.Inputs.Prepend("off").ToList().IndexOf(text);
                return (input < 0 ? Values.Integer(1, 8).Parse(text, out input) : null)
                    ?? Do(() => _selectors[index].Press(input));
            }),
        };

    public void Look()
    {
        for (var index = 0; index < _outputs.Length; index++)
        {
            if (_outputs[index].Level is var level && level != _levelsTold[index])
            {
                _levelsTold[index] = level;
                Output.Results.Line(
                    $"output {config.Outputs[index].Wiring.Name} "
                        + $"{level switch { 0 => "off", 1 => "on", _ => Values.Percent(level) }}"
                );
            }
        }

        for (var index = 0; index < _selectors.Length; index++)
        {
            if (_selectors[index].Input is var input && input != _inputsTold[index])
            {
                (_inputsTold[index], var wiring) = (input, config.Selectors[index].Wiring);
                Output.Results.Line(
                    $"selector {wiring.Name} {wiring.Inputs.Prepend("off").ElementAtOrDefault(input) ?? $"{input}"}"
                );
            }
        }
    }

    private static string? On(string kind, IEnumerable<DeviceWiring> devices, string name, Func<int, string?> work)
    {
        var names = devices.Select(device => device.Name).ToList();
        return names.Contains(name)
            ? work(names.IndexOf(name))
            : $"there is no {kind} \"{Spelling.Shorten(name)}\"{Spelling.Suggest(name, names)}";
    }

    private static string? Do(Action action)
    {
        action();
        return null;
    }
}
