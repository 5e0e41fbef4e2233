using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Plan;

/// <summary>Finds the flippers and autofires that a card cannot run by itself.</summary>
internal sealed class RuleCheck(ChainPlan plan, IReadOnlyList<CardInfo> cards)
{
    /// <summary>A matrix switch's mapping keeps only three bits of the solenoid's number.</summary>
    public const int MatrixSolenoids = 8;

    private readonly Dictionary<SwitchWiring, RuleWiring> _matrixRules = [];

    /// <summary>Null also where an address is at fault, since that has an error of its own.</summary>
    public string? FindFault(RuleWiring rule)
    {
        if (plan.Wiring.Find(rule.Coil) is not { } coil)
        {
            return null;
        }

        if (rule.Coils.FirstOrDefault(other => IsElsewhere(other, plan.Wiring.Find(other)?.Card, coil.Card)) is { } holdCoil)
        {
            return $"{holdCoil.Subject} ({holdCoil.At}) is not on the card of {rule.Coil.Subject} ({rule.Coil.At}); move it there";
        }

        var trigger = plan.Wiring.Find(rule.Switch);
        if (IsElsewhere(rule.Switch, trigger?.Card, coil.Card))
        {
            return $"a card runs its rules by itself, but {rule.Switch.Subject} ({rule.Switch.At}) is not on the card of "
                + $"{rule.Coil.Subject} ({rule.Coil.At}). {SuggestInputs(coil.Card)}";
        }

        return trigger is null ? null : FindFault(rule, trigger, coil, cards[coil.Card]);
    }

    private bool IsElsewhere(DeviceWiring device, int? itsCard, int card) =>
        device.At.Platform == plan.Settings.Name ? itsCard is not null && itsCard != card : device.At.Platform != "";

    private string? FindFault(RuleWiring rule, Placed<SwitchWiring> trigger, Placed<CoilWiring> coil, CardInfo card)
    {
        var isMatrix = trigger.Number >= Wire.DirectInputs;
        if (rule.Switch.NormallyClosed != plan.Settings.IsReadInverted(trigger.Number, card))
        {
            return $"a card fires only when a contact closes, but {rule.Switch.Subject} is active when it opens; "
                + "use a normally open switch, or pulse the coil from the rules";
        }

        if (!card.Firmware.UnmappingReleases || (rule is FlipperWiring && !card.Firmware.CanCancel))
        {
            return $"it needs firmware {(rule is FlipperWiring ? "0.3.0.1" : "0.2.0.7")} or later, and its card has {card.Firmware}; upgrade the card";
        }

        if (new CoilRecipe(coil.Device, rule, card.Firmware) is { RestFactor: > SolenoidConfig.MaxRestFactor } recipe)
        {
            return $"a card rests a coil for at most {SolenoidConfig.MaxRestFactor} times its pulse; "
                + $"lower the rest of {rule.Coil.Subject} to {recipe.PulseMs * SolenoidConfig.MaxRestFactor}ms";
        }

        return isMatrix && FindMatrixFault(rule, coil, card) is { } fault ? $"{fault}. {SuggestInputs(coil.Card)}" : null;
    }

    private string? FindMatrixFault(RuleWiring rule, Placed<CoilWiring> coil, CardInfo card) =>
        rule is FlipperWiring
            ? $"{rule.Switch.Subject} is in the matrix, and a card never sees such a switch open, so the flipper would stay up"
        : coil.Number >= MatrixSolenoids
            ? $"a matrix switch can fire only solenoids 0 to {MatrixSolenoids - 1}, not {coil.Number}"
        : card.HasOldActiveLowMatrix
            ? $"firmware {card.Firmware} numbers this matrix differently from later ones, so its rules are not trusted"
        : _matrixRules.TryAdd(rule.Switch, rule) ? null
        : $"a matrix switch can fire only one coil, and {rule.Switch.Subject} already works {_matrixRules[rule.Switch].Subject}";

    private string SuggestInputs(int card)
    {
        var free = cards[card].Inputs & ~plan.Wiring.NeedsOf(card).Inputs;
        var addresses = Enumerable
            .Range(0, Wire.DirectInputs)
            .Where(pin => (free & (1u << pin)) != 0)
            .Take(6)
            .Select(pin => $"{plan.Settings.Name}-{card}-{pin}");
        return free == 0
            ? "The coil's card has no free direct input; swap the switch with one that works no rule"
            : $"Move the switch to a free direct input of the coil's card: {string.Join(", ", addresses)}";
    }
}
