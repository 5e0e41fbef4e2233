using Backbox.Controller.Cli.Terminal;

namespace Backbox.Controller.Cli.Benching;

/// <summary>
/// One line of input, with history and completion. It is fed keys and never waits for one, unlike the line editors that can be
/// had: a switch that is pressed must be able to print above it and to change its question.
/// </summary>
internal sealed class LineEditor
{
    private const string EraseLine = "\r\e[K";

    private string? _prompt;
    private List<string> _history = [];
    private Func<string, IReadOnlyList<string>> _complete = _ => [];
    private int _cursor;

    /// <summary>How far back in the history the line is from; 0 for the one that is being typed.</summary>
    private int _age;
    private string _draft = "";

    public string Text { get; private set; } = "";

    /// <summary>A terminal that does not tell its size is taken for the classic one.</summary>
    public static int Width => Console.WindowWidth is > 20 and var width ? width : 80;

    public void Show(string prompt, List<string> history, Func<string, IReadOnlyList<string>> complete)
    {
        if (prompt != _prompt)
        {
            (_prompt, _history, _complete, _age) = (prompt, history, complete, 0);
            Draw();
        }
    }

    /// <summary>Keys are still taken, unseen.</summary>
    public void Hide()
    {
        Erase();
        _prompt = null;
    }

    public void Erase() => Console.Out.Write(_prompt is null ? "" : EraseLine);

    public void Clear() => Set("", 0);

    /// <summary>A line that is too long for the screen scrolls sideways.</summary>
    public void Draw()
    {
        if (_prompt is not null)
        {
            var room = Width - _prompt.Length - 1;
            var first = Math.Max(0, _cursor - room);
            var shown = Text[first..Math.Min(Text.Length, first + room)];
            var back = first + shown.Length - _cursor;
            Console.Out.Write($"{EraseLine}{_prompt}{shown}{(back > 0 ? $"\e[{back}D" : "")}");
        }
    }

    /// <summary>Returns true when the key ends a line, which is null for the end of the input.</summary>
    public bool Press(ConsoleKeyInfo key, out string? line)
    {
        line = key.Key == ConsoleKey.Enter ? Text : null;
        if (line is not null || (key.KeyChar == '\x04' && Text == ""))
        {
            _history.AddRange(line?.Trim() is [_, ..] && line != _history.LastOrDefault() ? [line] : []);
            _age = 0;
            Clear();
            return true;
        }

        Edit(key);
        Draw();
        return false;
    }

    private void Edit(ConsoleKeyInfo key)
    {
        var (before, after) = (Text[.._cursor], Text[_cursor..]);
        switch (key.Key, key.KeyChar)
        {
            case (ConsoleKey.LeftArrow or ConsoleKey.RightArrow, _):
                Set(Text, _cursor + (key.Key == ConsoleKey.LeftArrow ? -1 : 1));
                break;
            case (ConsoleKey.Home, _) or (_, '\x01'):
                Set(Text, 0);
                break;
            case (ConsoleKey.End, _) or (_, '\x05'):
                Set(Text, Text.Length);
                break;
            case (ConsoleKey.UpArrow or ConsoleKey.DownArrow, _):
                Recall(_age + (key.Key == ConsoleKey.UpArrow ? 1 : -1));
                break;
            case (ConsoleKey.Backspace, _):
                Replace(before[..Math.Max(0, before.Length - 1)]);
                break;
            case (ConsoleKey.Delete, _) or (_, '\x04'):
                Set(before + after[Math.Min(1, after.Length)..], _cursor);
                break;
            case (_, '\x17'):
                Replace(before[..(before.TrimEnd().LastIndexOf(' ') + 1)]);
                break;
            case (_, '\x15'):
                Replace("");
                break;
            case (_, '\x0b'):
                Set(before, _cursor);
                break;
            case (ConsoleKey.Escape, _):
                Clear();
                break;
            case (ConsoleKey.Tab, _):
                Replace(Complete(before));
                break;
            case (_, var letter) when !char.IsControl(letter) && Text.Length <= Engine.Bench.Workbench.LongestLine:
                Replace(before + letter);
                break;
        }

        void Replace(string newBefore) => Set(newBefore + after, newBefore.Length);
    }

    /// <summary>Goes as far as all the candidates agree. Where that is no further, it lists them.</summary>
    private string Complete(string before)
    {
        var (start, words) = (before.LastIndexOf(' ') + 1, _complete(before));
        if (words.Count == 0)
        {
            return before;
        }

        var shared = words[0][..words.Min(word => word.AsSpan().CommonPrefixLength(words[0]))];
        if (words.Count > 1 && shared.Length <= before.Length - start)
        {
            Erase();
            Output.Results.Line(string.Join("  ", words));
            return before;
        }

        // A Lua name goes on with a colon or a bracket.
        return before[..start] + shared + (words.Count == 1 && !shared.Contains('.') ? " " : "");
    }

    private void Recall(int age)
    {
        _draft = _age == 0 ? Text : _draft;
        _age = Math.Clamp(age, 0, _history.Count);
        var text = _age == 0 ? _draft : _history[^_age];
        Set(text, text.Length);
    }

    private void Set(string text, int cursor) => (Text, _cursor) = (text, Math.Clamp(cursor, 0, text.Length));
}
