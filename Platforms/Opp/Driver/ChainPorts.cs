using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Driver;

/// <summary>Lists all that a chain's cards can read and drive, with the device that is on each.</summary>
internal static class ChainPorts
{
    private const int MatrixSide = 8;

    public static IEnumerable<BoardPort> Of(ChainPlan plan, IReadOnlyList<CardInfo> cards)
    {
        var devices = Placements(plan.Wiring).ToDictionary();
        return from card in Enumerable.Range(0, cards.Count)
               let stringLength = plan.Wiring.StringLength(card)
               from kind in Enum.GetValues<PortKind>()
               from number in Numbers(kind, cards[card], stringLength)
               select new BoardPort(kind, plan.Settings.Name, card, number)
               {
                   Device = devices.GetValueOrDefault((kind, card, number)),
                   Cell =
                       kind == PortKind.Input && number - Wire.DirectInputs is >= 0 and var cell
                           ? new MatrixCell(cell / MatrixSide, cell % MatrixSide)
                           : null,
                   Risk =
                       kind == PortKind.PixelByte && number >= stringLength && !cards[card].Firmware.From(2, 2, 0, 0)
                           ? "its card can crash on a pixel beyond the count that is saved in it, and cannot tell that count"
                           : null,
               };
    }

    /// <param name="stringLength">The bytes of its pixel string that machine.yaml uses.</param>
    public static IEnumerable<int> Numbers(PortKind kind, CardInfo card, int stringLength = 0) =>
        kind switch
        {
            PortKind.Input => Bits(card.Inputs)
                .Concat(Enumerable.Range(Wire.DirectInputs, card.Wings.HasMatrix ? Wire.MatrixInputs : 0)),
            PortKind.Solenoid => Bits(card.Wings.Solenoids),
            PortKind.Lamp => Bits(card.Wings.Lamps),
            PortKind.LampMatrix => Enumerable.Range(
                0,
                card.Wings.HasLampMatrix && card.Firmware.HasLampMatrix ? MatrixSide * MatrixSide : 0
            ),
            PortKind.PixelByte when card.Wings.HasPixels => Enumerable.Range(
                0,
                card.Family == Family.Psoc ? 3 * 255 : Math.Max(3 * 256, stringLength)
            ),
            PortKind.Servo when card.Firmware.HasServos => Bits(card.Inputs & 0xff00),
            _ => [],
        };

    private static IEnumerable<int> Bits(uint bits) => Enumerable.Range(0, 32).Where(bit => (bits & (1u << bit)) != 0);

    private static IEnumerable<((PortKind, int, int), DeviceWiring)> Placements(ChainWiring wiring)
    {
        return
        [
            .. wiring.Switches.Select(each => At(PortKind.Input, each)),
            .. wiring.Coils.Select(each => At(PortKind.Solenoid, each)),
            .. wiring.Servos.Select(each => At(PortKind.Servo, each)),
            .. wiring.Lights.SelectMany(each =>
                Enumerable
                    .Range(each.Number, each.Device.Channels.Length)
                    .Select(number => At(KindOf(each.Device), each with { Number = number }))
            ),
        ];

        static ((PortKind, int, int), DeviceWiring) At<T>(PortKind kind, Placed<T> placed)
            where T : DeviceWiring => ((kind, placed.Card, placed.Number), placed.Device);
    }

    private static PortKind KindOf(LightWiring light) =>
        light.LightKind switch
        {
            LightKind.Lamp => PortKind.Lamp,
            LightKind.LampMatrix => PortKind.LampMatrix,
            _ => PortKind.PixelByte,
        };
}
