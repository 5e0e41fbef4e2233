using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Storage;

/// <summary>Something that the operator may change.</summary>
/// <param name="Default">A bool, a long, a double or a string. Every value is of the same type.</param>
public sealed record Setting(string Name, string Label, object Default)
{
    public const int LongestText = 200;

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>If given, the only values allowed.</summary>
    public IReadOnlyList<object>? Choices { get; init; }

    /// <summary>What it takes, as a message words it.</summary>
    public string Expected =>
        Choices is not null
            ? $"one of {string.Join(", ", Choices)}"
            : Default switch
            {
                bool => "true or false",
                string => $"text of up to {LongestText} characters",
                _ => (Default is long ? "a whole number" : "a number")
                    + (double.IsFinite(Min) ? $" from {Min}" : "")
                    + (double.IsFinite(Max) ? $" up to {Max}" : ""),
            };

    /// <summary>
    /// The value in this setting's own type, or null if it is not allowed. Text is read as it would be in machine.yaml.
    /// </summary>
    internal object? Accept(object value) =>
        Convert(value) is { } own && (Choices is null || Choices.Any(choice => own.Equals(Convert(choice)))) ? own : null;

    private object? Convert(object value) =>
        (Default, value) switch
        {
            (bool, bool) or (string, string { Length: <= LongestText }) => value,
            (bool, string text) => Values.Flag.Parse(text, out var flag) is null ? flag : null,
            (long or double, string text) => Values.Number(Min, Max).Parse(text, out var number) is null ? Convert(number) : null,
            (long or double, int or long) => Convert(System.Convert.ToDouble(value)),
            (_, double number) when !double.IsFinite(number) || number < Min || number > Max => null,
            (long, double number) when double.IsInteger(number) => (long)number,
            (double, double) => value,
            _ => null,
        };
}
