using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config.Files;

/// <summary>Names the cause of the slips that editors and copying from web pages leave in YAML.</summary>
internal static partial class YamlMistakes
{
    private static readonly SearchValues<char> CurlyQuotes = SearchValues.Create("“”‘’„«»");

    /// <summary>
    /// Drops blanks at the end, and makes plain spaces of the odd ones that are pasted from a page, some of which YAML would take for
    /// line ends. What is left keeps its column.
    /// </summary>
    public static string Tidy(string line)
    {
        var tidy = (Ascii.IsValid(line) ? line : OddSpace().Replace(line, " ")).TrimEnd();
        return tidy.AsSpan().TrimStart().StartsWith('#') ? tidy.Replace('\t', ' ') : tidy;
    }

    /// <summary>These either parse as something that was not meant, or fail with words that do not help.</summary>
    public static Problem? FindBeforeParsing(string file, string[] lines)
    {
        for (var row = 0; row < lines.Length; row++)
        {
            var line = lines[row];
            var indent = line.Length - line.AsSpan().TrimStart().Length;
            var code = line.IndexOf('#') is >= 0 and var comment ? line[..comment] : line;
            var (column, message) =
                line.IndexOf('\t', 0, indent) is >= 0 and var tab
                    ? (tab, "this line is indented with a tab, which YAML forbids; use spaces")
                : line.IndexOf('\0') is >= 0 and var nul ? (nul, "this is not a text file; save it as plain text")
                : line.StartsWith("```", StringComparison.Ordinal)
                    ? (0, "``` marks code on a web page, and is no part of it; delete this line")
                : Invisible().Match(code) is { Success: true } hidden
                    ? (
                        hidden.Index,
                        $"there is an invisible character here (U+{(int)hidden.Value[0]:X4}); delete it, or type the line again"
                    )
                : code.AsSpan().ContainsAny(CurlyQuotes) && CurlyQuoteAtStart().Match(code) is { Success: true } quote
                    ? (
                        quote.Groups[1].Index,
                        $"{quote.Groups[1]} is a word processor's curly quote; type a straight one, or none"
                    )
                : (0, "");
            if (message != "")
            {
                return new Problem(Severity.Error, new Place(file, row + 1, column + 1), message);
            }
        }

        return null;
    }

    public static Problem Explain(Place place, string parserMessage, string[] lines)
    {
        if (FindUnclosedBracket(place, lines) is var (opened, bracket))
        {
            var closing = bracket == '{' ? '}' : ']';
            return new Problem(Severity.Error, opened, $"this {bracket} is never closed; add the {closing}");
        }

        var wayOut =
            parserMessage.Contains("flow") ? "separate the items with commas, and quote text that holds , : { } [ ] or #"
            : parserMessage.Contains("quoted") ? "close the quote, and write a backslash inside double quotes as \\\\"
            : "check that the line is indented like its neighbours and has a space after each colon, and quote text that holds a colon";
        return new Problem(Severity.Error, place, $"this is not valid YAML ({parserMessage.TrimEnd('.')}); {wayOut}");
    }

    /// <summary>The parser notices a missing bracket lines later, so find the one that nothing in the file closes.</summary>
    private static (Place, char)? FindUnclosedBracket(Place failure, string[] lines)
    {
        var open = new Stack<(Place Place, char Bracket)>();
        for (var row = 0; row < lines.Length; row++)
        {
            foreach (var token in BracketOrQuoted().EnumerateMatches(lines[row]))
            {
                var letter = lines[row][token.Index];
                if (letter is '{' or '[')
                {
                    open.Push((failure with { Line = row + 1, Column = token.Index + 1 }, letter));
                }
                else if (letter is '}' or ']' && open.TryPop(out var last) && last.Bracket != (letter == '}' ? '{' : '['))
                {
                    return last.Place.Line <= failure.Line ? last : null;
                }
            }
        }

        return open.Count > 0 && open.Last().Place.Line <= failure.Line ? open.Last() : null;
    }

    [GeneratedRegex(@"[\p{Zs}\u0085\u2028\u2029]")]
    private static partial Regex OddSpace();

    [GeneratedRegex(@"[\x01-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff]")]
    private static partial Regex Invisible();

    [GeneratedRegex("""(?:^\s*(?:- )?|^\s*[\w-]+\s*:\s+|[\[{]\s*|[{,]\s*\w+:\s+|\[[^\[\]"']*,\s*)([“”‘’„«»])""")]
    private static partial Regex CurlyQuoteAtStart();

    [GeneratedRegex("""[\[\]{}]|"[^"]*"|'[^']*'|#.*""")]
    private static partial Regex BracketOrQuoted();
}
