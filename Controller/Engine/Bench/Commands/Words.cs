using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Bench.Commands;

/// <summary>What follows a command's name. A word that is not of its kind ends the command as a misuse.</summary>
internal sealed class Words
{
    private readonly BenchCommand _command;
    private readonly List<string> _words = [];

    public Words(BenchCommand command, string line)
    {
        _command = command;
        var rest = line.Trim()[First(line).Length..].Trim();
        if (command.Arguments.Contains("..."))
        {
            _words = rest == "" ? [] : [rest];
            return;
        }

        foreach (var word in Split(rest).TakeWhile(word => word != "#"))
        {
            // A unit may stand apart from its number, as in machine.yaml.
            if (word.ToLowerInvariant() is "ms" or "s" or "min" or "%" && _words is [.., [.., >= '0' and <= '9']])
            {
                _words[^1] += word;
            }
            else
            {
                _words.Add(word);
            }
        }

        if (Count > command.Slots.Length || Count < command.Slots.Count(slot => !slot.StartsWith('[')))
        {
            throw Misuse(Count > command.Slots.Length ? "that is too many words" : $"{command.Slots[Count]} is missing");
        }
    }

    public int Count => _words.Count;

    public string this[int index] => _words[index];

    public static string[] Split(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static string First(string line) =>
        line.Split((char[]?)null, 2, StringSplitOptions.RemoveEmptyEntries).FirstOrDefault("");

    public string? At(int index) => _words.ElementAtOrDefault(index);

    public bool Is(int index, string keyword) => keyword.Equals(At(index), StringComparison.OrdinalIgnoreCase);

    /// <summary>Takes out an optional first word, so that the others have their places whether or not it was given.</summary>
    public string? TakeFirstIf(Func<string, bool> isOfItsKind)
    {
        var first = _words.Count > 0 && isOfItsKind(_words[0]) ? _words[0] : null;
        _words.RemoveRange(0, first is null ? 0 : 1);
        return first;
    }

    public T Get<T>(int index, ScalarValue<T> kind, T fallback) =>
        At(index) is not { } word ? fallback
        : kind.Parse(word, out var value) is { } fault ? throw Misuse(fault)
        : value;

    /// <summary>A time that is well formed but out of range is refused like anything else over a limit.</summary>
    public TimeSpan Time(int index, TimeSpan fallback, TimeSpan least, TimeSpan most) =>
        At(index) is { } word && Values.TryParseTime(word, out _) && Values.Time(least, most).Parse(word, out _) is { } fault
            ? throw new RefusalException(fault)
            : Get(index, Values.Time(least, most), fallback);

    public string Keyword(int index, params string[] keywords) =>
        Get(index, Values.Choice([.. keywords.Select(keyword => (keyword, keyword))]), keywords[0]);

    public Colour Colour(int index) =>
        At(index) is not { } word ? Hardware.Colour.White
        : ColourNames.TryParse(word, out var colour) ? colour
        : throw Misuse(ColourNames.ExplainUnknown(word));

    public RefusalException Misuse(string fault) =>
        new($"{fault.TrimEnd('.')}{(fault.EndsWith('?') ? "" : ".")} Usage: {_command.Usage}", isMisuse: true);
}
