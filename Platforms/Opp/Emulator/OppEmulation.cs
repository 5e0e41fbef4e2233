using Backbox.Controller.Hardware.Drivers;
using Backbox.Controller.Hardware.Emulation;
using Backbox.Controller.Hardware.Links;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Emulator;

/// <summary>Builds the cards that machine.yaml describes or implies, and wires its devices to their pins.</summary>
internal sealed class OppEmulation : IEmulation
{
    /// <summary>A saved input byte that makes the pin a servo's, with no pulses until it is moved.</summary>
    private const byte IdleServo = 0xff;

    private readonly Dictionary<(Type Kind, int Index), object> _pins = [];

    public OppEmulation(IReadOnlyList<ChainPlan> plans) => Ports = [.. plans.Select(Build)];

    public IReadOnlyList<EmulatedPort> Ports { get; }

    public T? Pin<T>(int index)
        where T : class => _pins.GetValueOrDefault((typeof(T), index)) as T;

    public ISwitchPin? InputPin(BoardPort input) =>
        Ports.FirstOrDefault(port => port.Boards.Contains(input.Platform))?.Device is EmulatedChain chain
            ? new SwitchPin(chain.Cards[input.Card], CardInfo.Mirror(input.Number), isReadInverted: false)
            : null;

    private static CardSetup SetUp(ChainPlan plan, CardInfo info, int card)
    {
        var setup = new CardSetup(info.Firmware, info.Wings)
        {
            Serial = card == 0 ? plan.Settings.Serial : null,
            Inputs = plan.Wiring.Servos.Where(servo => servo.Card == card).ToDictionary(servo => servo.Number, _ => IdleServo),
        };
        var bytes = plan.Wiring.StringLength(card);
        return bytes > 3 * setup.PixelCount ? setup with { BytesPerPixel = 4, PixelCount = (bytes + 3) / 4 } : setup;
    }

    private EmulatedPort Build(ChainPlan plan)
    {
        var (settings, wiring) = (plan.Settings, plan.Wiring);
        var chain = new EmulatedChain([.. plan.AssumedCards.Select((info, card) => SetUp(plan, info, card))]);
        Add<ISwitchPin, SwitchWiring>(wiring.Switches, (card, each) =>
            new SwitchPin(card, CardInfo.Mirror(each.Number), settings.IsReadInverted(each.Number, plan.AssumedCards[each.Card]))
        );
        Add<ICoilPin, CoilWiring>(wiring.Coils, (card, each) => card.Coil(each.Number));
        Add<ILightPin, LightWiring>(wiring.Lights, (card, each) => new LightPin(card, each.Device, each.Number));
        Add<IServoPin, ServoWiring>(wiring.Servos, (card, each) => new ServoPin(card, each.Number - ChainWiring.FirstServoPin));
        var endpoint = new SerialEndpoint(settings.Port ?? $"emulated port {settings.Name}", Wire.Baud);
        return new EmulatedPort([settings.Name], endpoint, chain, settings.Port is null ? Wire.Stm32UsbId : null);

        void Add<TPin, TDevice>(List<Placed<TDevice>> devices, Func<EmulatedCard, Placed<TDevice>, TPin> pin)
            where TPin : class
            where TDevice : DeviceWiring =>
            devices.ForEach(each => _pins[(typeof(TPin), each.Device.Index)] = pin(chain.Cards[each.Card], each));
    }

    /// <param name="isReadInverted">The driver will take this contact for closed when it is open.</param>
    private sealed class SwitchPin(EmulatedCard card, int input, bool isReadInverted) : ISwitchPin
    {
        public bool IsClosed
        {
            get => card.IsClosed(input) != isReadInverted;
            set => card.SetSwitch(input, value != isReadInverted);
        }
    }

    private sealed class LightPin(EmulatedCard card, LightWiring light, int first) : ILightPin
    {
        public Colour Colour =>
            light.LightKind switch
            {
                LightKind.Lamp => Colour.Off.Towards(Colour.White, card.LampLevel(first)),
                LightKind.LampMatrix => Colour.Off.Towards(Colour.White, card.MatrixLampLevel(first)),
                _ => card.Pixels is var sent && sent.Length >= first + light.Channels.Length
                    ? light.Decode(sent[first..])
                    : Colour.Off,
            };
    }

    private sealed class ServoPin(EmulatedCard card, int servo) : IServoPin
    {
        public TimeSpan Width => card.ServoWidth(servo);
    }
}
