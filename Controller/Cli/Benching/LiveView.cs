using System.Text;
using Backbox.Controller.Cli.Terminal;

namespace Backbox.Controller.Cli.Benching;

/// <summary>
/// A picture that is redrawn on the terminal's second screen, with the latest remarks and room for a prompt below it.
/// </summary>
internal sealed class LiveView : IDisposable
{
    private const int MostRemarks = 3;

    private readonly List<string> _remarks = [];
    private Dictionary<string, long> _shownSince = [];
    private string _screen = "";
    private long _frames;

    public LiveView() => Console.Out.Write("\e[?1049h");

    private static int Height => Console.WindowHeight is > 10 and var height ? height : 24;

    public void Remark(IEnumerable<string> lines)
    {
        _remarks.AddRange(lines);
        _remarks.RemoveRange(0, Math.Max(0, _remarks.Count - MostRemarks));
    }

    /// <summary>Leaves the cursor where the prompt goes. Of more lines than fit, those that changed last are shown.</summary>
    public void Draw(List<string> picture)
    {
        _frames++;
        _shownSince = picture
            .DistinctBy(Meaning)
            .ToDictionary(Meaning, line => _shownSince.GetValueOrDefault(Meaning(line), _frames));
        List<string> footer =
        [
            "",
            .. _remarks.SelectMany(Wrap),
            "Enter or Esc goes back. You can pulse, light and clear from here.",
        ];
        var room = Math.Max(2, Height - 1 - footer.Count);
        var lines = picture.SelectMany(Wrap).ToList();
        if (lines.Count > room)
        {
            var recent = picture
                .Index()
                .Skip(1)
                .OrderByDescending(line => _shownSince[Meaning(line.Item)])
                .Take(room - 2)
                .OrderBy(line => line.Index)
                .ToList();
            lines = [.. recent.Select(line => line.Item).Prepend(picture[0]).Select(line => Wrap(line).First())];
            lines.Add($"({picture.Count - lines.Count} more lines do not fit; one that changes comes into view)");
        }

        var screen = new StringBuilder("\e[H");
        foreach (var line in lines.Concat(footer))
        {
            screen.Append(Output.Results.HasColour && line.Contains("ACTIVE") ? $"\e[1;32m{line}\e[0m" : line).Append("\e[K\n");
        }

        if (screen.Append("\e[J").ToString() is var next && next != _screen)
        {
            Console.Out.Write(_screen = next);
        }
    }

    public void Dispose() => Console.Out.Write("\e[?1049l");

    /// <summary>A column that grows wider shifts every line, and changes none.</summary>
    private static string Meaning(string line) => line.Replace(" ", "");

    private static IEnumerable<string> Wrap(string line) =>
        line.Chunk(LineEditor.Width - 1).Select(piece => new string(piece)).DefaultIfEmpty("");
}
