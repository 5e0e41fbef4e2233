using Backbox.Platforms.Auxiliary;

namespace Backbox.Platforms.Rhio10.Protocol;

public enum Reference
{
    FiveVolts,

    /// <summary>2.56 V.</summary>
    Internal,
    External,
}

/// <summary>The data of command 11. Masks have a bit for each port that is enabled, or for each channel in switch mode.</summary>
internal sealed record PortSettings(ulong SwitchChannels, Reference Reference, ulong Inputs, ulong Relays)
{
    private const string Shape = "2222,2,2222,2222,2222,2222,2222,22";

    public static readonly PortSettings Factory = new(0, Reference.FiveVolts, Wire.AllInputs, Wire.AllRelays);

    /// <summary>A channel's 0, which the manual's table suggests, is read as level mode.</summary>
    public static PortSettings? Parse(ReadOnlySpan<char> text) =>
        !Fields.Fits(text, Shape)
            ? null
            : new(
                Fields.ReadMask(text, Wire.Channels, "2"),
                (Reference)(text[5] - '0'),
                Fields.ReadMask(text[7..], Wire.Inputs, "1"),
                Fields.ReadMask(text[22..], Wire.Relays, "1")
            );

    public override string ToString() =>
        $"{Fields.Enables(~SwitchChannels, Wire.Channels)},{(int)Reference},"
        + $"{Fields.Enables(Inputs, Wire.Inputs)},{Fields.Enables(Relays, Wire.Relays)}";
}

/// <summary>The data of command 14: the relays that return to their last state after a loss of power.</summary>
internal static class Recovery
{
    public static ulong? Parse(ReadOnlySpan<char> text) =>
        Fields.Fits(text, "2222,2222,22") ? Fields.ReadMask(text, Wire.Relays, "1") : null;

    public static string Text(ulong relays) => Fields.Enables(relays, Wire.Relays);
}

/// <summary>The data of command 08.</summary>
internal static class Thresholds
{
    public const int Factory = 512;

    /// <summary>A channel closes this far above its threshold, and opens this far below.</summary>
    public const int Hysteresis = 8;

    public static int[]? Parse(ReadOnlySpan<char> text) =>
        Fields.Fits(text, "1999199919991999")
        && text.ToString().Chunk(4).Select(digits => int.Parse(digits)).ToArray() is var levels
        && levels.Max() <= Wire.FullScale
            ? levels
            : null;

    public static string Text(IEnumerable<int> levels) => string.Concat(levels.Select(level => $"{level:D4}"));
}

/// <summary>The third character of commands 05 and 07.</summary>
internal enum ProgramPart
{
    ClearCondition = '0',
    Condition = '1',
    ClearTiming = '2',
    Timing = '3',
    ClearAll = '9',
}

/// <summary>
/// A relay's stored delays, in tenths of a second. With both, it pulses until it is turned off; neither is a one-shot.
/// </summary>
internal readonly record struct Timing(int On, int Off)
{
    public const int Longest = 50_000;

    public static readonly TimeSpan Unit = 100.Ms();

    public static Timing? Parse(ReadOnlySpan<char> text) =>
        Fields.Fits(text, "5999959999")
        && new Timing(int.Parse(text[..5]), int.Parse(text[5..])) is { On: <= Longest, Off: <= Longest } timing
            ? timing
            : null;

    public string Describe() =>
        this switch
        {
            (0, 0) => "no delay",
            (_, 0) => $"turns on {(Unit * On).Text()} late",
            (0, _) => $"turns off {(Unit * Off).Text()} late",
            _ => $"pulses {(Unit * On).Text()} on and {(Unit * Off).Text()} off",
        };

    public override string ToString() => $"{On:D5}{Off:D5}";
}

/// <summary>
/// What must hold for a relay that is turned on to close, such as <c>I1&amp;!O2</c>. No operator binds tighter than another.
/// </summary>
internal sealed class Condition
{
    private const int MostOperands = 21;

    private readonly List<(bool IsOr, bool IsNegated, bool IsRelay, int Port)> _terms = [];

    public bool MixesOperators => _terms.Skip(1).Select(term => term.IsOr).Distinct().Count() > 1;

    /// <param name="relay">Whose condition it is, from 0.</param>
    public static Condition? Parse(string text, int relay)
    {
        var (condition, at) = (new Condition(), 0);
        foreach (var operand in text.Split('&', '|'))
        {
            var name = operand.StartsWith('!') ? operand[1..] : operand;
            if (
                name is not ['I' or 'O', >= '1' and <= '9', ..]
                || name.Length > 3
                || !char.IsAsciiDigit(name[^1])
                || int.Parse(name[1..]) - 1 is var port
                    && (name[0] == 'I' ? port >= Wire.Inputs : port >= Wire.Relays || port == relay)
            )
            {
                return null;
            }

            condition._terms.Add((at > 0 && text[at - 1] == '|', name != operand, name[0] == 'O', port));
            at += operand.Length + 1;
        }

        return condition._terms.Count <= MostOperands ? condition : null;
    }

    public bool Holds(ulong inputs, ulong relays)
    {
        var holds = true;
        foreach (var (isOr, isNegated, isRelay, port) in _terms)
        {
            var value = (isRelay ? relays : inputs).Has(port) != isNegated;
            holds = isOr ? holds || value : holds && value;
        }

        return holds;
    }
}
