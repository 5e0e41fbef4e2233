using System.Text.RegularExpressions;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Opp.Plan;
using Backbox.Platforms.Opp.Protocol;

namespace Backbox.Platforms.Opp.Setup;

/// <summary>
/// All that is to be saved in a card. Wings and serial number stay unless given; all else that is left out is reset.
/// </summary>
public sealed record CardWishes
{
    public static ScalarValue<string> WingValue { get; } =
        Values.Choice([.. Enum.GetValues<Wing>().Select(wing => (Values.Word(wing), Values.Word(wing)))]);

    public static ScalarValue<uint> SerialValue => ChainSettings.SerialValue;

    public uint? Serial { get; init; }

    /// <summary>Four words, as in machine.yaml; or none.</summary>
    public IReadOnlyList<string> Wings { get; init; } = [];

    public int? Pixels { get; init; }

    /// <summary>A colour order, such as <c>grb</c> or <c>grbw</c>. A card keeps only its length.</summary>
    public string? PixelType { get; init; }

    /// <summary>What an STM32's pixels show from power-on.</summary>
    public Colour? StartColour { get; init; }

    /// <summary>The pixels have a clock wire, as APA102 do.</summary>
    public bool IsClocked { get; init; }

    /// <summary>Entries of a PSoC's colour table.</summary>
    public IReadOnlyList<(int Entry, Colour Colour)> Colours { get; init; } = [];

    public IReadOnlyList<SavedServo> Servos { get; init; } = [];

    public IReadOnlyList<SavedRule> Rules { get; init; } = [];

    internal bool HasPixelSettings =>
        this is not { Pixels: null, PixelType: null, StartColour: null, IsClocked: false, Colours: [] };
}

/// <param name="Start">The pulse width from power-on, or null for no pulses.</param>
public sealed record SavedServo(int Pin, TimeSpan? Start)
{
    /// <summary>A saved byte counts 10 microseconds. Below 40 hex it is an input's mode, and ff means no pulses.</summary>
    private static readonly ScalarValue<TimeSpan> Width = Values.Time(640.Us(), 2540.Us());

    public static ScalarValue<SavedServo> Value { get; } =
        new(new(ValueForm.Text, "a pin and perhaps a width, such as 8 or 8:1.5ms"), Parse);

    private static string? Parse(string text, out SavedServo servo)
    {
        var (parts, start) = (text.Split(':', 2), TimeSpan.Zero);
        var fault = Values.Integer(ChainWiring.FirstServoPin, ChainWiring.FirstServoPin + 7).Parse(parts[0], out var pin)
            ?? (parts.Length > 1 ? Width.Parse(parts[1], out start) : null);
        servo = new SavedServo(pin, parts.Length > 1 ? start : null);
        return fault;
    }
}

/// <summary>A switch that fires a solenoid from power-on, with no host.</summary>
/// <param name="Hold">The power that holds it while the switch is closed, or 0.</param>
/// <param name="Input">Null for the solenoid's own input.</param>
public sealed partial record SavedRule(int Solenoid, TimeSpan Pulse, double Hold = 0, int? Input = null)
{
    public static ScalarValue<SavedRule> Value { get; } =
        new(new(ValueForm.Text, "a rule such as 4:15ms, 0:30ms:25% or 4:15ms@40"), Parse);

    private static string? Parse(string text, out SavedRule rule)
    {
        var (parts, pulse, hold, input) = (Form().Match(text).Groups, TimeSpan.Zero, 0.0, 0);
        var fault = Values.Integer(0, Wire.Solenoids - 1).Parse(parts[1].Value, out var solenoid)
            ?? Values.Time(1.Ms(), SolenoidConfig.MaxKickMs.Ms()).Parse(parts[2].Value, out pulse)
            ?? (parts[3].Success ? Values.Share.Parse(parts[3].Value, out hold) : null)
            ?? (
                parts[4].Success
                    ? Values.Integer(0, Wire.DirectInputs + Wire.MatrixInputs - 1).Parse(parts[4].Value, out input)
                    : null
            );
        rule = new SavedRule(solenoid, pulse, hold, parts[4].Success ? input : null);
        return parts[0].Success ? fault : "";
    }

    [GeneratedRegex(@"\A([^:@]+):([^:@]+)(?::([^:@]+))?(?:@([^:@]+))?\z")]
    private static partial Regex Form();
}
