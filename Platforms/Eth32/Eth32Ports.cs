using Backbox.Platforms.Auxiliary.Plan;
using Backbox.Platforms.Eth32.Protocol;

namespace Backbox.Platforms.Eth32;

internal static class Eth32Ports
{
    /// <summary>
    /// No switch can be on the second LED's port, so its numbers are free for analog channels that act as switches.
    /// </summary>
    public const int FirstAnalogSwitch = 56;

    private const string PinSummary = "0-0 to 3-7 (port-bit), 4-0 and 5-0";

    public static readonly PortList Pins = new(PinSummary, [.. Enumerable.Range(0, 33).Append(5 * 8).Select(Pin)]);

    public static readonly PortTable Table = new("an ETH32")
    {
        Switches = new(
            $"{PinSummary}, and the analog channels a0 to a7",
            [.. Pins.Ports, .. Channels(n => new Port($"a{n}", FirstAnalogSwitch + n, $"the threshold of analog channel {n}"))]
        ),
        Outputs = new($"{PinSummary}, led0 and led1", [.. Pins.Ports, .. Led(0), .. Led(1)]),
        Analogs = new(
            "the channels 0 to 7",
            [
                .. Channels(n => new Port($"{n}", n, $"analog channel {n}"))
                    .SelectMany(port => new[] { port, port with { Name = $"a{port.Name}" } }),
            ]
        ),
        Counters = new(
            "the counters 0 (on pin 0-6) and 1 (on pin 0-7)",
            [.. Enumerable.Range(0, Wire.Counters).Select(n => new Port($"{n}", n, Pin(Wire.FirstCounterPin + n).Terminal))]
        ),
    };

    public static Port Pin(int number) =>
        new($"{number / 8}-{number % 8}", number, $"pin {number / 8}-{number % 8}")
        {
            CanDim = number - Wire.FirstPwmPin is 0 or 1,
        };

    private static IEnumerable<Port> Channels(Func<int, Port> make) => Enumerable.Range(0, Wire.Channels).Select(make);

    private static Port[] Led(int led) =>
        [new($"led{led}", (6 + led) * 8, $"led{led}"), new($"{6 + led}-0", (6 + led) * 8, $"led{led}")];
}
