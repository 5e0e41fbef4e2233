using System.Text;
using System.Text.RegularExpressions;

namespace Backbox.Controller.Mpf.Writing;

/// <summary>Keeps the original's text from becoming YAML or Lua.</summary>
internal static partial class Quoting
{
    private static readonly HashSet<string> YamlWords = new(StringComparer.OrdinalIgnoreCase)
    {
        "null",
        "true",
        "false",
        "yes",
        "no",
        "on",
        "off",
    };

    private static readonly HashSet<string> LuaWords =
    [
        "and",
        "break",
        "do",
        "else",
        "elseif",
        "end",
        "false",
        "for",
        "function",
        "goto",
        "if",
        "in",
        "local",
        "nil",
        "not",
        "or",
        "repeat",
        "return",
        "then",
        "true",
        "until",
        "while",
    ];

    public static string Yaml(string text) => PlainYaml().IsMatch(text) && !YamlWords.Contains(text) ? text : Quoted(text);

    /// <summary>A string that YAML and Lua read alike.</summary>
    public static string Quoted(string text) => $"\"{OneLine(text).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    /// <summary><c>switch.name</c>, or <c>switch["1st"]</c> where Lua needs it.</summary>
    public static string LuaField(string table, string name) =>
        LuaName().IsMatch(name) && !LuaWords.Contains(name) ? $"{table}.{name}" : $"{table}[{Quoted(name)}]";

    public static string OneLine(string text) =>
        string.Concat(
            text.Select(letter =>
                char.IsControl(letter) || letter is '\u2028' or '\u2029' or '\ufeff' or >= '\ufffe' ? ' ' : letter
            )
        );

    /// <summary>Breaks at spaces, so that no line is much longer than <paramref name="width"/>.</summary>
    public static IEnumerable<string> Wrap(string text, int width)
    {
        var line = new StringBuilder();
        foreach (var word in text.Split(' '))
        {
            if (line.Length > 0 && line.Length + word.Length >= width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(word);
        }

        yield return line.ToString();
    }

    [GeneratedRegex(@"\A[\w/](?:[\w./ -]*\w)?\z")]
    private static partial Regex PlainYaml();

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex LuaName();
}
