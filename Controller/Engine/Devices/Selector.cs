using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Engine.Loop;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Drivers;

namespace Backbox.Controller.Engine.Devices;

/// <summary>A switcher that connects one of its inputs. They count from 1, and 0 is off.</summary>
public sealed class Selector : Device
{
    private readonly ISelectorDriver _driver;
    private readonly EventBus _events;
    private int? _reported;

    internal Selector(SelectorConfig config, DriverSet drivers, EventBus events)
        : base("selector", config.Wiring.Index, config.Wiring.Name, config.Label)
    {
        (_driver, _events) = (drivers.For<ISelectorDriver>(config.Wiring), events);
        var named = config.Wiring.Inputs;
        Names = ["off", .. Enumerable.Range(0, _driver.InputsOf(Index)).Select(i => i < named.Count ? named[i] : $"{i + 1}")];
    }

    /// <summary>By input: <c>off</c>, and then each one's name or number.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>
    /// The latest choice, the host's or the front panel's. Null until there is one or the switcher has answered.
    /// </summary>
    public int? Input { get; private set; }

    /// <summary>The switcher has said that it shows <see cref="Input"/>.</summary>
    public bool IsConfirmed => _reported is not null && _reported == Input;

    /// <summary>The input that has this name or number, or null.</summary>
    public int? Find(string name) =>
        int.TryParse(name, out var number)
            ? (number >= 1 && number < Names.Count ? number : null)
            : Names.Index().Where(each => each.Item == name).Select(each => (int?)each.Index).FirstOrDefault();

    /// <summary>An input as rules see it: a number, unless it has a name.</summary>
    public object NameOrNumber(int input) => Names[input] == $"{input}" ? input : Names[input];

    public string ExplainUnknown(string name)
    {
        var nearest = name.Length > 2 ? Spelling.Suggest(name, Names) : "";
        var wayOut = nearest == "" ? $"; there are {string.Join(", ", Names)}" : nearest;
        return $"{this} has no input \"{Spelling.Shorten(name)}\"{wayOut}";
    }

    public void Select(int input)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)input, (uint)Names.Count, nameof(input));
        Input = input;
        _driver.Select(Index, input);
    }

    internal void Read(int input, bool byHand)
    {
        (Input, _reported) = (input, input);
        if (byHand)
        {
            _events.Post("selector_pressed", this, NameOrNumber(input));
        }
    }
}
