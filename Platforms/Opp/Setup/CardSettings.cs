using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>A user's wishes, held against one card and put in its terms. Whatever the card cannot do is refused here.</summary>
internal sealed class CardSettings
{
    /// <summary>What a card with nothing saved makes of itself.</summary>
    public static readonly Wings BlankWings = new(Wing.Input, Wing.Input, Wing.Input, Wing.Input);

    private const string UsualPixelType = "grb";
    private const byte IdleServo = 0xff;

    private readonly CardInfo _card;
    private readonly CardWishes _wishes;
    private readonly SolenoidConfig[] _solenoids = [.. Enumerable.Repeat(SolenoidConfig.Disabled, Wire.Solenoids)];
    private readonly InputMode[] _inputs = new InputMode[Wire.DirectInputs];
    private readonly List<string> _summary = [];

    public CardSettings(CardInfo card, CardWishes wishes)
    {
        (_card, _wishes) = (card with { Wings = ReadWings(wishes.Wings) ?? card.Wings }, wishes);
        CheckWings();
        _summary.Add($"wings: {Wings}{(Wings == card.Wings ? ", as now" : $", in place of {card.Wings}")}");
        PlanPixels();
        PlanServos();
        PlanRules();
    }

    public Wings Wings => _card.Wings;

    /// <summary>A line for each thing that is saved, wished for or not.</summary>
    public IReadOnlyList<string> Summary => _summary;

    private Firmware Firmware => _card.Firmware;

    private bool IsStm32 => _card.Family == Family.Stm32;

    private string PixelType => _wishes.PixelType?.ToLowerInvariant() ?? UsualPixelType;

    private int MostPixels => !IsStm32 ? byte.MaxValue : Math.Min(256, ChainWiring.MaxStringBytes / PixelType.Length);

    /// <summary>The frames that follow the wings. One for a wing that the card lacks can hang it (H15).</summary>
    public IEnumerable<Action> Frames(FrameWriter writer, int card)
    {
        if (Wings.RunsSolenoids)
        {
            yield return () => writer.ConfigureSolenoids(card, _solenoids);
        }

        if (Wings.RunsInputs)
        {
            yield return () => writer.ConfigureInputs(card, _inputs);
        }

        if (Wings.HasPixels && IsStm32)
        {
            // All ones would ask for the test pattern.
            var start = Encode(_wishes.StartColour ?? Colour.Off);
            start[0] -= (byte)(start.All(level => level == byte.MaxValue) ? 1 : 0);
            yield return () => writer.SetUpPixels(card, _wishes.Pixels ?? MostPixels, start, _wishes.IsClocked);
        }
        else if (Wings.HasPixels)
        {
            var table = Enumerable
                .Range(0, Wire.ColourTableSize)
                .SelectMany(entry => Encode(_wishes.Colours.LastOrDefault(each => each.Entry == entry).Colour));
            yield return () => writer.SetColourTable(card, [.. table], _wishes.Pixels!.Value);
        }
    }

    private static void Require(bool isSo, string otherwise)
    {
        if (!isSo)
        {
            throw new CardException($"{otherwise}. Nothing was changed");
        }
    }

    private static Wings? ReadWings(IReadOnlyList<string> words)
    {
        Require(words.Count is 0 or Wings.Count, "give all four wings, such as solenoid solenoid input unused");
        var wings = words
            .Select(word => Values.Choice<Wing>().Parse(word, out var wing) is { } fault ? throw new CardException(fault) : wing)
            .ToList();
        return wings is [var w0, var w1, var w2, var w3] ? new Wings(w0, w1, w2, w3) : null;
    }

    private static bool HasBit(uint bits, int number) => number < Wire.DirectInputs && (bits & (1u << number)) != 0;

    private void RequireFirmware(bool isSo, string feature, string version) =>
        Require(isSo, $"{feature} needs firmware {version} or later, and the card has {Firmware}");

    private void CheckWings()
    {
        var misplaced = WingLayouts.FindMisplaced([Wings], _card.Family);
        Require(misplaced is null, misplaced!);
        RequireFirmware(!Wings.Has(Wing.EightSolenoids), "eight_solenoids", "2.4");
        RequireFirmware(!Wings.Has(Wing.PixelsSolenoid) || Firmware.From(2, 0, 0, 5), "pixels_solenoid", "2.0.0.5");
        RequireFirmware(!Wings.Has(Wing.MatrixStrobeLow) || Firmware.From(2, 1, 0, 0), "matrix_strobe_low", "2.1.0.0");
        RequireFirmware(!Wings.HasLampMatrix || Firmware.HasLampMatrix, "a lamp matrix", "2.1.0.0");
        Require(
            Wings.Has(Wing.MatrixReturn) == (Wings.Has(Wing.MatrixStrobe) || Wings.Has(Wing.MatrixStrobeLow)),
            "a switch matrix needs both a strobe wing and matrix_return"
        );
        Require(
            Wings.Has(Wing.LampMatrixColumns) == Wings.Has(Wing.LampMatrixRows),
            "a lamp matrix needs both its columns and its rows"
        );
        Require(
            !Wings.Has(Wing.PixelsSolenoid) || Wings.RunsSolenoids,
            "pixels_solenoid drives no solenoid unless the card has a plain solenoid wing too"
        );
    }

    private void PlanPixels()
    {
        if (!Wings.HasPixels)
        {
            Require(!_wishes.HasPixelSettings, $"the wings {Wings} drive no pixels");
            return;
        }

        Require(
            PixelType.Order().ToArray() is ['b', 'g', 'r'] or ['b', 'g', 'r', 'w'],
            "a pixel type is a colour order, such as grb or grbw"
        );
        Require(
            (_wishes.Pixels ?? 1) is >= 1 and var count && count <= MostPixels,
            $"this card drives 1 to {MostPixels} pixels of type {PixelType}"
        );
        if (IsStm32)
        {
            Require(_wishes.Colours is [], "only a psoc card has a colour table");
            RequireFirmware(!_wishes.IsClocked || Firmware.From(2, 2, 0, 3), "a clocked string", "2.2.0.3");
            Require(!_wishes.IsClocked || PixelType.Length == 3, "a clocked string has three colours to a pixel");
            _summary.Add(
                $"pixels: {_wishes.Pixels ?? MostPixels} of {PixelType.Length} bytes{(_wishes.IsClocked ? ", clocked" : "")}, "
                    + $"{(_wishes.StartColour is { } colour ? $"{colour} as {PixelType}" : "dark")} at power-on"
            );
            return;
        }

        Require(
            PixelType.Length == 3 && _wishes is { StartColour: null, IsClocked: false },
            "a psoc card drives only three-colour pixels, with no clock and no start colour"
        );
        Require(_wishes.Pixels is not null, "the card cannot tell how many pixels it is set up for, so say that with --pixels");
        Require(
            _wishes.Colours.All(each => each.Entry is > 0 and < Wire.ColourTableSize),
            "the colour table has the entries 1 to 31; the card makes entry 0 white"
        );
        var colours = _wishes.Colours.Select(each => $"{each.Entry} is {each.Colour}, ");
        _summary.Add($"pixels: {_wishes.Pixels}");
        _summary.Add($"colour table, as {PixelType}: 0 is white, {string.Concat(colours)}the rest are black");
    }

    private void PlanServos()
    {
        foreach (var (pin, start) in _wishes.Servos)
        {
            RequireFirmware(Firmware.HasServos, "a servo", "2.2.0.2");
            Require(
                HasBit(_card.Inputs & 0xff00, pin),
                $"a servo needs an input pin from 8 to 15, and with the wings {Wings} pin {pin} is none"
            );
            Require(_inputs[pin] == InputMode.State, $"servo {pin} is given twice");
            _inputs[pin] = (InputMode)(start is { } width ? (byte)Math.Round(width.TotalMicroseconds / 10) : IdleServo);
            _summary.Add(
                $"servo: pin {pin}, {(start is null ? "with no pulses" : $"at {((int)_inputs[pin] * 10).Us().Text()}")} "
                    + "from power-on"
            );
        }

        _summary.AddRange(Firmware.HasServos && _wishes.Servos is [] ? ["servos: none"] : []);
    }

    private void PlanRules()
    {
        foreach (var rule in _wishes.Rules)
        {
            var (number, input) = (rule.Solenoid, rule.Input ?? Wings.DefaultInput(rule.Solenoid));
            Require(HasBit(Wings.Solenoids, number), $"with the wings {Wings} there is no solenoid {number}");
            Require(_solenoids[number] == SolenoidConfig.Disabled, $"solenoid {number} is given two rules");
            _solenoids[number] = input < Wire.DirectInputs ? DirectRule(rule, input) : MatrixRule(rule, input);
            var hold =
                rule.Hold == 0
                    ? ""
                    : $", and holds it at up to {Values.Percent(rule.Hold)} for as long as it is closed, with no limit";
            _summary.Add($"power-on rule: input {input} pulses solenoid {number} for {_solenoids[number].KickMs}ms{hold}");
        }

        _summary.AddRange(
            _wishes.Rules is not []
                ? ["these rules run with no computer, and a switch that is closed at the restart fires at once"]
            : Wings.RunsSolenoids ? ["power-on rules: none"]
            : []
        );
    }

    /// <summary>The config that the driver would give the same flipper or autofire, but tied to its switch.</summary>
    private SolenoidConfig DirectRule(SavedRule rule, int input)
    {
        var own = Wings.DefaultInput(rule.Solenoid);
        Require(
            input == own,
            $"a saved rule can fire solenoid {rule.Solenoid} only from its own input, {own}, or from the matrix"
        );
        Require(
            HasBit(_card.Inputs, own) && _inputs[own] == InputMode.State,
            $"solenoid {rule.Solenoid} would follow pin {own}, which is no input here"
        );
        RequireFirmware(rule.Hold == 0 || Firmware.CanCancel, "a rule that holds", "0.3.0.1");
        var nowhere = new Address("", "", default);
        var coil = new CoilWiring(0, "", nowhere)
        {
            Pulse = rule.Pulse,
            MaxPulse = rule.Pulse,
            HoldPower = rule.Hold,
        };
        var trigger = new SwitchWiring(0, "", nowhere, NormallyClosed: false);
        RuleWiring wiring = coil.CanHold
            ? new FlipperWiring(0, "", default, trigger, coil, null)
            : new AutofireWiring("", 0, "", default, trigger, coil);
        var recipe = new CoilRecipe(coil, wiring, Firmware);
        Require(!coil.CanHold || recipe.HoldNibble > 0, $"the card cannot hold as weakly as {Values.Percent(rule.Hold)}");
        return recipe.Resting with { Mode = recipe.Resting.Mode | SolenoidMode.UseSwitch };
    }

    /// <summary>A matrix switch never releases its coil, so the rule must clear itself and can have no hold (H9).</summary>
    private SolenoidConfig MatrixRule(SavedRule rule, int input)
    {
        Require(Wings.HasMatrix, $"input {input} is in the matrix, and the wings {Wings} have none");
        RequireFirmware(
            Firmware.HasMatrixRules && !_card.HasOldActiveLowMatrix,
            "a rule on this matrix",
            IsStm32 ? "2.2.0.0" : "0.2.0.4"
        );
        Require(rule.Hold == 0, "a card never sees a matrix switch open, so it cannot hold a coil");
        Require(
            rule.Solenoid < RuleCheck.MatrixSolenoids,
            $"a matrix switch can fire only solenoids 0 to {RuleCheck.MatrixSolenoids - 1}"
        );
        Require(_wishes.Rules.Count(other => other.Input == input) == 1, $"matrix input {input} can fire only one solenoid");
        return new SolenoidConfig(
            SolenoidMode.AutoClear | SolenoidMode.UseMatrix,
            (byte)rule.Pulse.TotalMilliseconds,
            (byte)(CardInfo.Mirror(input) - Wire.DirectInputs)
        );
    }

    private byte[] Encode(Colour colour)
    {
        var bytes = new byte[PixelType.Length];
        new LightWiring(0, "", new Address("", "", default), LightKind.Pixel) { Channels = PixelType }.Encode(colour, bytes);
        return bytes;
    }
}
