using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>
/// Holds a chain's devices against its cards: the assumed ones when the machine is loaded, and the real ones when they
/// answer. What a card cannot do is an error, and is never replaced by something stronger.
/// </summary>
internal sealed class ChainCheck
{
    private readonly ChainPlan _plan;
    private readonly IReadOnlyList<CardInfo> _cards;
    private readonly bool _areWingsKnown;
    private readonly List<Problem> _problems = [];
    private readonly HashSet<DeviceWiring> _unusable = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Place> _faultyRows = [];

    public ChainCheck(ChainPlan plan, IReadOnlyList<CardInfo> cards, bool areWingsKnown)
    {
        (_plan, _cards, _areWingsKnown) = (plan, cards, areWingsKnown);
        plan.Wiring.Switches.ForEach(each => Check(each, CheckSwitch));
        plan.Wiring.Coils.ForEach(each => Check(each, CheckCoil));
        plan.Wiring.Lights.ForEach(each => Check(each, CheckLight));
        plan.Wiring.Servos.ForEach(each => Check(each, CheckServo));
        var rules = new RuleCheck(plan, cards);
        foreach (var rule in plan.Wiring.Rules)
        {
            if (!IsUsable(rule.Switch) || !rule.Coils.All(IsUsable))
            {
                _unusable.Add(rule);
            }
            else if (rules.FindFault(rule) is { } fault)
            {
                _unusable.Add(rule);
                _problems.Add(new Problem(Severity.Error, rule.Place, $"{rule.Subject}: {fault}"));
            }
        }
    }

    public IReadOnlyList<Problem> Problems => _problems;

    public bool IsUsable(DeviceWiring device) => !_unusable.Contains(device);

    private static bool HasBit(uint bits, int number) => (bits & (1u << number)) != 0;

    private static string Needs(string feature, string version, CardInfo card) =>
        $"{feature} needs firmware {version} or later, and its card has {card.Firmware}";

    private void Check<T>(Placed<T> placed, Func<Placed<T>, CardInfo, string?> findFault)
        where T : DeviceWiring
    {
        var fault =
            placed.Card < _cards.Count ? findFault(placed, _cards[placed.Card])
            : _cards[0].Family == Family.Stm32 ? $"it is on card {placed.Card}, but an stm32 platform has only card 0"
            : $"it is on card {placed.Card}, but the last card of {_plan.Settings.Subject} is {_cards.Count - 1}";
        if (fault is not null && _unusable.Add(placed.Device) && _faultyRows.Add(placed.Device.At.Place))
        {
            _problems.Add(new Problem(Severity.Error, placed.Device.At.Place, $"{placed.Device.Subject}: {fault}"));
        }
    }

    private string? CheckSwitch(Placed<SwitchWiring> placed, CardInfo card) =>
        placed.Number >= Wire.DirectInputs ? (card.Wings.HasMatrix ? null : Lacks("switch matrix", card))
        : HasBit(card.Inputs, placed.Number) ? null
        : Lacks($"input {placed.Number}", card, "inputs", card.Inputs);

    private string? CheckCoil(Placed<CoilWiring> placed, CardInfo card)
    {
        var coil = placed.Device;
        var recipe = new CoilRecipe(coil, _plan.Wiring.RuleOf(coil), card.Firmware);
        var usesOwnHold = coil.CanHold && (recipe.HoldsFlipper || !recipe.IsLeased);
        var fault =
            !HasBit(card.Wings.Solenoids, placed.Number)
                ? Lacks($"solenoid {placed.Number}", card, "solenoids", card.Wings.Solenoids)
            : coil.PulsePower < 1 && !card.Firmware.HasKickPower
                ? $"{Needs("pulse_power", "2.3.0.0", card)}; use a shorter pulse instead"
            : recipe.PulsePower == 0 ? "the card cannot pulse below 3.2%; raise pulse_power"
            : usesOwnHold && recipe.HoldNibble == 0
                ? $"the card cannot hold it below {(card.Firmware.HoldRunsOver ? 11.25 : 6.25)}%; raise hold_power"
            : coil.CanHold && recipe.LeasePower == 0 ? "the card cannot hold it below 3.2%; raise hold_power"
            : null;
        if (fault is null && coil.CanHold && !recipe.IsLeased && !recipe.HoldsFlipper)
        {
            var why =
                !coil.Lease ? "lease is false"
                : card.Firmware.From(1, 0, 0, 4) ? $"firmware {card.Firmware} can lease only a full-power hold"
                : $"firmware {card.Firmware} cannot lease a hold";
            _problems.Add(
                new Problem(
                    Severity.Warning,
                    coil.At.Place,
                    $"{coil.Subject}: {why}, so it stays on if the cable is pulled or the computer dies while it is held; fuse it"
                )
            );
        }

        return fault;
    }

    private string? CheckLight(Placed<LightWiring> placed, CardInfo card) =>
        placed.Device.LightKind switch
        {
            LightKind.Lamp when !HasBit(card.Wings.Lamps, placed.Number) => Lacks(
                $"lamp {placed.Number}",
                card,
                "lamps",
                card.Wings.Lamps
            ),
            LightKind.LampMatrix when !card.Wings.HasLampMatrix => Lacks("lamp matrix", card),
            LightKind.LampMatrix when !card.Firmware.HasLampMatrix => Needs("a lamp matrix", "2.1.0.0", card),
            LightKind.Pixel when !card.Wings.HasPixels => Lacks("pixel string", card)
                + (card.Wings.Lamps != 0 ? "; for a lamp, add \"type: lamp\"" : ""),
            LightKind.Pixel
                when card.Family == Family.Psoc && placed.Number + placed.Device.Channels.Length > 3 * byte.MaxValue =>
                "a psoc card drives at most 255 pixels of three bytes; move the rest of the string to another card",
            _ => null,
        };

    private string? CheckServo(Placed<ServoWiring> placed, CardInfo card) =>
        !card.Firmware.HasServos ? Needs("a servo", "2.2.0.2", card)
        : HasBit(card.Inputs, placed.Number) ? null
        : Lacks($"servo pin {placed.Number}", card, "servo pins", card.Inputs & 0xff00);

    private string Lacks(string thing, CardInfo card, string? others = null, uint bits = 0)
    {
        var rest =
            others is null ? ""
            : bits == 0 ? $", and no {others} at all"
            : $"; its {others} are {NumberRanges.Of(bits)}";
        return _areWingsKnown
            ? $"its card has the wings {card.Wings}, with no {thing}{rest}"
            : $"no choice of wings has room for it beside the card's other devices, which need {card.Wings}: that has no {thing}{rest}";
    }
}
