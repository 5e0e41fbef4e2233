using System.Globalization;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>A device on its card. The number is the silkscreen's; for a pixel it is the first byte on the string.</summary>
internal sealed record Placed<T>(T Device, int Card, int Number)
    where T : DeviceWiring;

/// <summary>The devices of one chain, with their addresses read and no two on one pin.</summary>
internal sealed class ChainWiring
{
    public const int FirstServoPin = 8;

    /// <summary>The most that a card's memory holds: 256 pixels of three bytes, or about 230 of four.</summary>
    public const int MaxStringBytes = 920;

    private readonly PortClaims<(string Kind, int Card, int Number)> _claims;
    private readonly HashSet<Place> _faulty = [];

    public ChainWiring(MachineWiring wiring, Problems problems)
    {
        _claims = new(problems);
        foreach (var device in wiring.Devices.Where(device => device is not RuleWiring && !_faulty.Contains(device.At.Place)))
        {
            if (Add(device) is { } fault)
            {
                _faulty.Add(device.At.Place);
                problems.Error(device.At.Place, $"{device.Subject} {fault}");
            }
        }

        Rules = [.. wiring.Of<RuleWiring>()];
    }

    public List<Placed<SwitchWiring>> Switches { get; } = [];

    public List<Placed<CoilWiring>> Coils { get; } = [];

    public List<Placed<LightWiring>> Lights { get; } = [];

    public List<Placed<ServoWiring>> Servos { get; } = [];

    public IReadOnlyList<RuleWiring> Rules { get; }

    /// <summary>One more than the highest card that a device is on.</summary>
    public int CardsUsed { get; private set; }

    public static bool TryParsePort(string port, out int card, out int number)
    {
        (card, number) = (0, 0);
        return port.Split('-') is [var first, var second]
            && int.TryParse(first, NumberStyles.None, null, out card)
            && int.TryParse(second, NumberStyles.None, null, out number)
            && number <= ushort.MaxValue;
    }

    public Placed<SwitchWiring>? Find(SwitchWiring device) => Switches.Find(each => each.Device == device);

    public Placed<CoilWiring>? Find(CoilWiring device) => Coils.Find(each => each.Device == device);

    public RuleWiring? RuleOf(CoilWiring coil) => Rules.FirstOrDefault(rule => rule.Coils.Contains(coil));

    public WingNeeds NeedsOf(int card)
    {
        var lights = Lights.Where(each => each.Card == card).ToLookup(each => each.Device.LightKind, each => each.Number);
        var switches = Switches
            .Where(each => each.Card == card)
            .ToLookup(each => each.Number < Wire.DirectInputs, each => each.Number);
        return new WingNeeds(
            Bits(switches[true].Concat(Servos.Where(each => each.Card == card).Select(each => each.Number))),
            (ushort)Bits(Coils.Where(each => each.Card == card).Select(each => each.Number)),
            Bits(lights[LightKind.Lamp]),
            switches[false].Any(),
            lights[LightKind.Pixel].Any(),
            lights[LightKind.LampMatrix].Any()
        );
    }

    /// <summary>How many bytes of a card's pixel string the machine's lights reach.</summary>
    public int StringLength(int card) =>
        Lights
            .Where(each => each.Card == card && each.Device.LightKind == LightKind.Pixel)
            .Select(each => each.Number + each.Device.Channels.Length)
            .DefaultIfEmpty()
            .Max();

    private static uint Bits(IEnumerable<int> numbers) => numbers.Aggregate(0u, (bits, number) => bits | (1u << number));

    /// <summary>Returns what is wrong with the device's address, as the rest of a sentence.</summary>
    private string? Add(DeviceWiring device)
    {
        if (!TryParsePort(device.At.Port, out var card, out var number))
        {
            return $"is at \"{device.At}\", but an OPP address is platform-card-number, such as {device.At.Platform}-0-8";
        }

        if (card >= Wire.MaxCards)
        {
            return $"is on card {card}, but the cards of a chain are numbered 0 to {Wire.MaxCards - 1}";
        }

        CardsUsed = Math.Max(CardsUsed, card + 1);
        return device switch
        {
            SwitchWiring each => Claim(Switches, new(each, card, number), "input", 0, Wire.DirectInputs + Wire.MatrixInputs),
            CoilWiring each => Claim(Coils, new(each, card, number), "solenoid", 0, Wire.Solenoids),
            ServoWiring each => Claim(Servos, new(each, card, number), "input", FirstServoPin, FirstServoPin + 8),
            LightWiring { LightKind: LightKind.Lamp } each => Claim(Lights, new(each, card, number + each.Offset), "lamp", 0, 32),
            LightWiring { LightKind: LightKind.LampMatrix } each => Claim(
                Lights,
                new(each, card, number + each.Offset),
                "matrix lamp",
                0,
                64
            ),
            LightWiring each => ClaimPixel(new(each, card, (each.IsByteAddress ? number : 3 * number) + each.Offset)),
            _ => "cannot be on an OPP card, which takes switches, coils, lights and servos",
        };
    }

    private string? Claim<T>(List<Placed<T>> list, Placed<T> placed, string kind, int first, int end)
        where T : DeviceWiring
    {
        var (device, card, number) = placed;
        if (number < first || number >= end)
        {
            return $"would be {kind} {number}, but a card's {(device is ServoWiring ? "servo" : kind)}s are numbered {first} to {end - 1}";
        }

        if (_claims.Claim((kind, card, number), device, $"{device.At.Platform}-{card}-{number}"))
        {
            list.Add(placed);
        }

        return null;
    }

    private string? ClaimPixel(Placed<LightWiring> pixel)
    {
        var (device, card, first) = pixel;
        if (first + device.Channels.Length > MaxStringBytes)
        {
            return $"would begin at byte {first}, but a card drives at most 256 RGB or 230 RGBW pixels; move the rest of the string to another card";
        }

        var bytes = Enumerable.Range(first, device.Channels.Length);
        if (
            bytes.All(each =>
                _claims.Claim(("pixel", card, each), device, $"byte {each} of the string on {device.At.Platform}-{card}")
            )
        )
        {
            Lights.Add(pixel);
        }

        return null;
    }
}
