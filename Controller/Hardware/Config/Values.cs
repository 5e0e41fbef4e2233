using System.Globalization;
using System.Text;

namespace Backbox.Controller.Hardware.Config;

/// <summary>The kinds of value that machine.yaml, Lua and the command line share.</summary>
public static class Values
{
    private const string NumberPattern = @"\+?[0-9]*[.,]?[0-9]+\.?";

    private static readonly (string Unit, double Ms)[] TimeUnits =
    [
        ("ms", 1),
        ("s", 1000),
        ("min", 60_000),
        ("", 1),
        ("msec", 1),
        ("sec", 1000),
        ("secs", 1000),
        ("second", 1000),
        ("seconds", 1000),
        ("mins", 60_000),
        ("minute", 60_000),
        ("minutes", 60_000),
    ];

    private static readonly string TimePattern =
        $@"^({NumberPattern}\s*({string.Join('|', TimeUnits.Select(each => InAnyCase(each.Unit)))})|{InAnyCase("forever")})$";

    public static ScalarValue<string> Text { get; } = new(new(ValueForm.Text, "text"), (string text, out string value) =>
        {
            value = text;
            return null;
        });

    public static ScalarValue<bool> Flag { get; } = new(new(ValueForm.Flag, "true or false"), (string text, out bool value) =>
        {
            var word = text.ToLowerInvariant();
            value = word is "true" or "yes" or "on";
            return value || word is "false" or "no" or "off" ? null : "";
        });

    /// <summary>A share of full power or brightness, from 0 to 1.</summary>
    public static ScalarValue<double> Share { get; } =
        new(new(ValueForm.Quantity, "a share such as 25% or 0.25") { Pattern = $@"^{NumberPattern}\s*%?$" }, ParseShare);

    /// <summary>The name of another device, kept with its place so that an unknown one can be pointed at.</summary>
    public static Value<Located<string>> Reference { get; } = Text.WithPlace();

    public static ScalarValue<int> Integer(int least, int most) =>
        new(
            new(ValueForm.Integer, $"a whole number from {least} to {most}") { Range = (least, most) },
            (string text, out int value) =>
                int.TryParse(text, NumberStyles.AllowLeadingSign, null, out value) && value >= least && value <= most ? null : ""
        );

    public static ScalarValue<double> Number(double least, double most) =>
        new(
            new(ValueForm.Number, $"a number from {least} to {most}") { Range = (least, most) },
            (string text, out double value) => TryParseNumber(text, out value) && value >= least && value <= most ? null : ""
        );

    /// <summary>A length of time. With <see cref="Hardware.Time.Never"/> as the most, it may also be <c>forever</c>.</summary>
    public static ScalarValue<TimeSpan> Time(TimeSpan least, TimeSpan most) =>
        new(
            new(ValueForm.Quantity, "a time such as 30ms, 2.5s or 1min") { Pattern = TimePattern },
            (string text, out TimeSpan value) =>
                !TryParseTime(text, out value) ? ""
                : value > most ? $"{value.Text()} is too long; the limit is {most.Text()}"
                : value < least ? $"{value.Text()} is too short; the least is {least.Text()}"
                : null
        );

    /// <summary>One of an enum's members, written in snake_case.</summary>
    public static ScalarValue<T> Choice<T>()
        where T : struct, Enum => Choice([.. Enum.GetValues<T>().Select(member => (Word(member), member))]);

    public static ScalarValue<T> Choice<T>(params IReadOnlyList<(string Word, T Value)> choices)
    {
        string[] words = [.. choices.Select(choice => choice.Word)];
        var expected = $"one of {string.Join(", ", words)}";
        return new(new(ValueForm.Text, expected, words), (string text, out T value) =>
        {
            var index = Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
            value = index < 0 ? default! : choices[index].Value;
            return index >= 0 ? null : $"\"{Spelling.Shorten(text)}\" is not {expected}{Spelling.Suggest(text, words)}";
        });
    }

    public static Value<IReadOnlyList<T>> List<T>(Value<T> item) => new ListValue<T>(item);

    public static Value<Located<T>> WithPlace<T>(this Value<T> value) => new LocatedValue<T>(value);

    /// <summary>An enum member as users write it: <c>LampHighSide</c> is <c>lamp_high_side</c>.</summary>
    public static string Word<T>(T member)
        where T : struct, Enum
    {
        var word = new StringBuilder();
        foreach (var letter in member.ToString())
        {
            word.Append(char.IsUpper(letter) && word.Length > 0 ? "_" : "").Append(char.ToLowerInvariant(letter));
        }

        return word.ToString();
    }

    public static string Percent(double share) => $"{share * 100:0.##}%";

    /// <summary>Allocates nothing, since Lua's <c>wait("2s")</c> comes here too.</summary>
    public static bool TryParseTime(ReadOnlySpan<char> text, out TimeSpan time)
    {
        time = Hardware.Time.Never;
        text = text.Trim();
        if (text.Equals("forever", StringComparison.OrdinalIgnoreCase))
        {
            return true;
        }

        foreach (var (unit, ms) in TimeUnits)
        {
            if (
                text.EndsWith(unit, StringComparison.OrdinalIgnoreCase)
                && TryParseNumber(text[..^unit.Length], out var number)
                && number >= 0
                && number * ms < 1e12
            )
            {
                time = (number * ms).Ms();
                return true;
            }
        }

        return false;
    }

    /// <summary>Three digits follow the comma, as in 1,500 or 2,000ms.</summary>
    internal static bool HasAmbiguousComma(ReadOnlySpan<char> text)
    {
        var decimals = text[(text.IndexOf(',') + 1)..];
        var digits = decimals.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : decimals.Length;
        return text.IndexOf(',') > 0 && digits == 3 && !text.StartsWith("0,");
    }

    private static string InAnyCase(string word) =>
        string.Concat(word.Select(letter => $"[{letter}{char.ToUpperInvariant(letter)}]"));

    /// <summary>Takes a decimal comma too, unless it could separate thousands, as in 1,500.</summary>
    private static bool TryParseNumber(ReadOnlySpan<char> text, out double number)
    {
        number = 0;
        text = text.Trim();
        if (text.Length > 32 || HasAmbiguousComma(text))
        {
            return false;
        }

        Span<char> plain = stackalloc char[text.Length];
        text.Replace(plain, ',', '.');
        const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        return double.TryParse(plain, Styles, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
    }

    private static string? ParseShare(string text, out double share)
    {
        var isPercent = text.EndsWith('%');
        if (!TryParseNumber(isPercent ? text[..^1] : text, out var number) || number < 0)
        {
            share = 0;
            return "";
        }

        share = isPercent ? number / 100 : number;
        return !isPercent && number == 1 && !text.AsSpan().ContainsAny('.', ',')
                ? "a bare 1 could mean 1% or full power; write 100% or 1%"
            : share <= 1 ? null
            : !isPercent && number <= 100 ? $"{text} is more than full power; did you mean {text}%?"
            : $"{text} is more than 100%";
    }
}
