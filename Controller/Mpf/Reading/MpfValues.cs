using System.Globalization;
using System.Text.RegularExpressions;

namespace Backbox.Controller.Mpf.Reading;

/// <summary>Values as MPF reads them. Each parser gives null for text that MPF would refuse.</summary>
internal static partial class MpfValues
{
    private static readonly (string Unit, double Ms)[] TimeUnits =
    [
        ("ms", 1),
        ("msec", 1),
        ("sec", 1000),
        ("s", 1000),
        ("m", 60_000),
        ("h", 3_600_000),
        ("d", 86_400_000),
    ];

    public static bool? Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "t" or "yes" or "enable" or "on" => true,
            "false" or "f" or "no" or "disable" or "off" => false,
            _ => null,
        };

    public static int? Whole(string text) =>
        Number(text) is >= 0 and <= int.MaxValue and var number && number % 1 == 0 ? (int)number : null;

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    public static double? Share(string text) => Number(text) is >= 0 and <= 1 and var share ? share : null;

    /// <summary>In whole milliseconds, which is also what a bare number means.</summary>
    public static int? Milliseconds(string text) => Time(text, 1);

    /// <summary>In milliseconds too, for the few settings whose bare numbers are seconds.</summary>
    public static int? Seconds(string text) => Time(text, 1000);

    /// <summary>Version 4 also splits a list at spaces and line ends. A condition in braces stays with its event.</summary>
    public static IEnumerable<string> Split(string text, bool atSpaces) =>
        (atSpaces ? WordOfList() : ItemOfList()).Matches(text).Select(match => match.Value.Trim()).Where(item => item != "");

    public static bool IsNone(Node node) =>
        node is ScalarNode { Text: var text } && (text.Trim() == "" || text.Equals("none", StringComparison.OrdinalIgnoreCase));

    private static int? Time(string text, double bareMs)
    {
        var (unit, ms) = TimeUnits.FirstOrDefault(
            each => text.EndsWith(each.Unit, StringComparison.OrdinalIgnoreCase),
            (Unit: "", Ms: bareMs)
        );
        return Number(text[..^unit.Length]) * ms is >= 0 and < int.MaxValue and var time ? (int)(time + 1e-6) : null;
    }

    [GeneratedRegex(@"(?:[^,{]|\{[^{}]*\}?)+")]
    private static partial Regex ItemOfList();

    [GeneratedRegex(@"(?:[^,{\s]|\{[^{}]*\}?)+")]
    private static partial Regex WordOfList();
}
