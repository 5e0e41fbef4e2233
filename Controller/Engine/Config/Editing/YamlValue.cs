using System.Text;
using System.Text.RegularExpressions;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config.Editing;

/// <summary>A text or a list, to be written so that it reads back as the same, whatever it holds.</summary>
public sealed partial class YamlValue
{
    private readonly string _text;

    private YamlValue(string text, IReadOnlyList<YamlValue>? items) => (_text, Items) = (text, items);

    internal IReadOnlyList<YamlValue>? Items { get; }

    public static implicit operator YamlValue(string text) => new(text, null);

    public static YamlValue List(params IReadOnlyList<YamlValue> items) => new("", items);

    /// <summary>As it stands after a key, within braces or not.</summary>
    public override string ToString() => Write(Encoding.UTF8);

    /// <summary>Letters that the file's encoding lacks are written as escapes.</summary>
    internal string Write(Encoding encoding) =>
        Items is not null ? $"[{string.Join(", ", Items.Select(item => item.Write(encoding)))}]"
        : Plain().IsMatch(_text) && _text != "null" && Fits(_text, encoding) ? _text
        : $"\"{string.Concat(_text.EnumerateRunes().Select(letter => Escape(letter, encoding)))}\"";

    internal Node ToNode() =>
        Items is null ? new ScalarNode(default, _text) : new ListNode(default, [.. Items.Select(item => item.ToNode())]);

    private static bool Fits(string text, Encoding encoding) => encoding.GetString(encoding.GetBytes(text)) == text;

    private static string Escape(Rune letter, Encoding encoding) =>
        letter.Value is '"' or '\\' ? $"\\{letter}"
        : letter.Value is >= ' ' and <= '~' || (Rune.IsLetterOrDigit(letter) && Fits(letter.ToString(), encoding))
            ? letter.ToString()
        : letter.IsBmp ? $"\\u{letter.Value:x4}"
        : $"\\U{letter.Value:x8}";

    [GeneratedRegex(@"\A[\p{L}\p{Nd}_/][\p{L}\p{Nd}_/.%+-]*( [\p{L}\p{Nd}_/.%+-]+)*\z")]
    private static partial Regex Plain();
}
