using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Auxiliary.Plan;

namespace Backbox.Platforms.Auxiliary.Driver;

/// <summary>Runs all boxes of one kind, and passes the engine's wishes to the one that each device is on.</summary>
internal sealed class AuxiliaryDriver : IDriver, IOutputDriver, ILightDriver, ISelectorDriver
{
    private readonly Box[] _boxes;
    private readonly Dictionary<int, (Box Box, Placed At)> _outputs;
    private readonly Dictionary<int, (Box Box, Placed At)> _lights;
    private readonly Dictionary<int, (Box Box, Placed At)> _selectors;

    public AuxiliaryDriver(string type, IReadOnlyList<BoxPlan> plans, DriverContext context)
    {
        _boxes = [.. plans.Select(plan => new Box(type, plan, context))];
        _outputs = Index(ports => ports.Outputs.Where(each => each.Device is OutputWiring));
        _lights = Index(ports => ports.Outputs.Where(each => each.Device is LightWiring));
        _selectors = Index(ports => ports.Selectors);
        Boards = [.. _boxes.Select(box => box.Board)];
    }

    public IReadOnlyList<Board> Boards { get; }

    public bool IsStopped => Array.TrueForAll(_boxes, box => box.IsFinished);

    public void Receive(TimeSpan now)
    {
        foreach (var box in _boxes)
        {
            box.Receive(now);
        }
    }

    public TimeSpan Transmit(TimeSpan now)
    {
        var next = Time.Never;
        foreach (var box in _boxes)
        {
            next = Time.Min(next, box.Transmit(now));
        }

        return next;
    }

    public void Stop() => Array.ForEach(_boxes, box => box.Stop());

    public void SetOutput(int output, double level) => Set(_outputs[output], level);

    public void SetLight(int light, Colour colour) => Set(_lights[light], colour.Brightness / 255.0);

    public int InputsOf(int selector) => WantedOutputs.SelectorInputs;

    public void Select(int selector, int input) =>
        _selectors[selector].Box.Outputs.Select(_selectors[selector].At.Port.Number, input);

    public void Dispose() => Array.ForEach(_boxes, box => box.Dispose());

    private static void Set((Box Box, Placed At) output, double level) =>
        output.Box.Outputs.Set(output.At.Port.Number, output.At.IsDimmed ? level : Math.Ceiling(level));

    private Dictionary<int, (Box, Placed)> Index(Func<PortMap, IEnumerable<Placed>> devices) =>
        _boxes.SelectMany(box => devices(box.Ports).Select(each => (each.Device.Index, (box, each)))).ToDictionary();
}
