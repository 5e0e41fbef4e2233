using System.Text.RegularExpressions;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules.Interop;

namespace Backbox.Controller.Rules.Checking;

/// <summary>Has Lua compile a file without running it, and adds a column and a way out to its complaint.</summary>
internal static partial class SyntaxChecker
{
    /// <summary>Habits from other languages and word processors, by the text at or just before the error.</summary>
    private static readonly (string Seen, string WayOut)[] Habits =
    [
        ("!=", "Lua writes \"not equal\" as ~="),
        ("+=", "Lua has no +=, so write x = x + 1"),
        ("-=", "Lua has no -=, so write x = x - 1"),
        ("++", "Lua has no ++, so write x = x + 1"),
        ("&&", "Lua writes && as \"and\""),
        ("||", "Lua writes || as \"or\""),
        ("//", "a comment in Lua begins with --"),
        ("\u201c", "use straight quotes"),
        ("\u201d", "use straight quotes"),
        ("\u2018", "use straight quotes"),
        ("\u00a0", "replace the non-breaking space with a plain one"),
    ];

    private static readonly (string Start, string WayOut)[] Complaints =
    [
        ("'end' expected", "every function, if, for and while needs its own \"end\""),
        ("'then' expected near '='", "compare with =="),
        ("'}' expected", "look for a missing comma"),
        ("unfinished string", "close it with a quote"),
    ];

    public static Problem? Check(LuaState state, string file, string text)
    {
        var message = state.Stack.TryCompile(text, "=") ? null : state.Stack.Text(-1);
        state.Stack.Pop();
        if (message is null)
        {
            return null;
        }

        if (Complaint().Match(message) is not { Success: true } match)
        {
            return new Problem(Severity.Error, new Place(file, 1, 1), $"it is nested too deeply, or is not Lua text ({message})");
        }

        var (number, complaint) = (int.Parse(match.Groups["line"].Value), match.Groups["complaint"].Value);
        var line = text.Split('\n').ElementAtOrDefault(number - 1) ?? "";
        var near = match.Groups["near"].Value;
        var habit = Habits.FirstOrDefault(habit =>
            line.Contains(habit.Seen)
            && (
                near.StartsWith("<\\", StringComparison.Ordinal)
                    ? habit.Seen[0] > 127
                    : near.Length > 0 && habit.Seen.StartsWith(near, StringComparison.Ordinal)
            )
        );
        var column = habit.Seen is not null
            ? line.IndexOf(habit.Seen, StringComparison.Ordinal) + 1
            : ColumnOf(state, text, number, near, message);
        var wayOut = habit.WayOut
            ?? Array.Find(Complaints, each => complaint.StartsWith(each.Start, StringComparison.Ordinal)).WayOut;
        var shown = complaint.Length > 200 ? complaint[..200] + "..." : complaint;
        return new Problem(Severity.Error, new Place(file, number, column), wayOut is null ? shown : $"{shown}; {wayOut}");
    }

    /// <summary>
    /// Of the line's tokens that look like the one named, the first at which the text cut short gives the same error.
    /// </summary>
    private static int ColumnOf(LuaState state, string text, int line, string near, string message)
    {
        const int MostTries = 8;
        var lexer = new LuaLexer(text);
        var lineStart = text.Split('\n').Take(line - 1).Sum(before => before.Length + 1);
        var (fallback, tries) = (0, 0);
        for (var token = lexer.Next(); token.Line <= line && tries < MostTries; token = lexer.Next())
        {
            var start = lineStart + token.Column - 1;
            if (token.Kind == TokenKind.End)
            {
                return fallback > 0 ? fallback : token.Column;
            }

            if (token.Line == line && near.Length > 0 && text.AsSpan(start).StartsWith(near))
            {
                (fallback, tries) = (fallback > 0 ? fallback : token.Column, tries + 1);
                var isSame = !state.Stack.TryCompile(text[..(start + near.Length)], "=") && state.Stack.Text(-1) == message;
                state.Stack.Pop();
                if (isSame)
                {
                    return token.Column;
                }
            }
        }

        return Math.Max(fallback, 1);
    }

    [GeneratedRegex(@"^:(?<line>\d+): (?<complaint>.*?(?: near '(?<near>.*)')?)$", RegexOptions.Singleline)]
    private static partial Regex Complaint();
}
