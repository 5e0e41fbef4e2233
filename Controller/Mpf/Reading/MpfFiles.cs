using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config.Files;

namespace Backbox.Controller.Mpf.Reading;

/// <summary>An MPF machine's entry file and all that it pulls in through <c>config:</c>, merged as MPF merges them.</summary>
internal sealed partial class MpfFiles
{
    private const int MostFiles = 200;

    private static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    private readonly Dictionary<string, string[]> _lines = [];
    private readonly List<string> _including = [];
    private readonly Notes _notes;

    /// <exception cref="ImportException">There is no entry file that can be read.</exception>
    public MpfFiles(string source, Notes notes)
    {
        var entry = FindEntry(Path.GetFullPath(source));
        var folder = Path.GetDirectoryName(entry)!;
        Folder = Path.GetFileName(folder).Equals("config", StringComparison.OrdinalIgnoreCase)
            ? Path.GetDirectoryName(folder)!
            : folder;
        (_notes, Start) = (notes, new Place(NameOf(entry), 1, 1));
        var text = TextFile.Read(entry, out var fault)?.Text ?? throw new ImportException($"{entry} {fault}");
        Version = VersionOf(text);
        Root = Load(entry, text);
    }

    /// <summary>The machine's folder, which holds <c>config/</c> and <c>modes/</c>. Places are relative to it.</summary>
    public string Folder { get; }

    public Place Start { get; }

    /// <summary>Null if the entry file does not say.</summary>
    public int? Version { get; }

    public MapNode Root { get; }

    public IEnumerable<string> AllLines => _lines.Values.SelectMany(lines => lines);

    public string[] LinesOf(string file) => _lines[file];

    /// <summary>A mode's own file, where the machine's folder has it.</summary>
    public MapNode? ReadMode(string mode) =>
        Find(Folder, $"modes/{mode}/config/{mode}.yaml") is { } path && TextFile.Read(path, out _) is { } file
            ? SalvagingReader.Read(NameOf(path), file.Text, new Notes())
            : null;

    private static string FindEntry(string source)
    {
        if (!Directory.Exists(source))
        {
            return source;
        }

        string[] usual = ["config/config.yaml", "config.yaml", "config/config.yml", "config.yml"];
        var others =
            Find(source, "config") is { } config && Directory.Exists(config) ? Directory.GetFiles(config, "*.y*ml", AnyCase) : [];
        return usual.Select(file => Find(source, file)).FirstOrDefault(File.Exists)
            ?? (
                others is [var only]
                    ? only
                    : throw new ImportException(
                        $"{source} has no config/config.yaml; name the MPF machine's folder, or the file that MPF starts from"
                    )
            );
    }

    /// <summary>Configs that were written on Windows or macOS often spell a file's name in another letter case.</summary>
    private static string? Find(string folder, string relative)
    {
        var path = relative.Contains('\0') ? null : Path.GetFullPath(relative.Replace('\\', '/'), folder);
        if (path is null || Path.Exists(path))
        {
            return path;
        }

        return Path.GetRelativePath(folder, path)
            .Split(Path.DirectorySeparatorChar)
            .Aggregate((string?)folder, (at, part) => !Directory.Exists(at) ? null
                : part == ".." ? Path.GetDirectoryName(at)
                : Directory
                    .EnumerateFileSystemEntries(at, "*", AnyCase)
                    .Order(StringComparer.Ordinal)
                    .FirstOrDefault(each => Path.GetFileName(each).Equals(part, StringComparison.OrdinalIgnoreCase)));
    }

    private static int? VersionOf(string text) =>
        VersionLine().Match(text) is { Success: true } match ? int.Parse(match.Groups[1].Value) : null;

    private string NameOf(string path) => Path.GetRelativePath(Folder, path).Replace('\\', '/');

    private MapNode Load(string path, string text)
    {
        var name = NameOf(path);
        _lines[name] = text.Split('\n');
        _including.Add(name);
        var root = Merging.WithoutRepeats(SlippedNames.Free(SalvagingReader.Read(name, text, _notes), _notes), _notes);
        var includes = root.Pairs.Where(pair => pair.Key.Text.Equals("config", StringComparison.OrdinalIgnoreCase)).ToList();
        root = root with { Pairs = [.. root.Pairs.Except(includes)] };
        foreach (var include in includes.SelectMany(pair => MpfConfig.ListOf(pair.Value, atSpaces: Version == 4)))
        {
            root = Include(Path.GetDirectoryName(path)!, include) is { } included ? Merging.Merge(root, included) : root;
        }

        _including.Remove(name);
        return root;
    }

    private MapNode? Include(string folder, Located<string> include)
    {
        var (path, fault) = (Find(folder, include.Value), "does not exist");
        if (path is not null && _lines.ContainsKey(NameOf(path)))
        {
            if (_including.Contains(NameOf(path)))
            {
                _notes.Fault(
                    include.Place,
                    $"the includes go round in a circle: {string.Join(" includes ", [.. _including, NameOf(path)])}"
                );
            }

            return null;
        }

        if (_lines.Count == MostFiles)
        {
            throw new ImportException($"{include.Place}: the config has more than the limit of {MostFiles} files");
        }

        if (path is null || TextFile.Read(path, out fault) is not { Text: var text })
        {
            _notes.Fault(include.Place, $"{Spelling.Shorten(include.Value)} {fault}, so whatever it should hold is missing");
            return null;
        }

        if (VersionOf(text) != Version && Version is not null && text.Trim() != "")
        {
            _notes.Fault(
                new Place(NameOf(path), 1, 1),
                $"it does not begin with #config_version={Version} as {Start.File} does, but is read so"
            );
        }

        return Load(path, text);
    }

    /// <summary>MPF wants it on the first line. Further down, it is still better than a guess.</summary>
    [GeneratedRegex(@"^[ \t]*#[ \t]*config_version[ \t]*=[ \t]*([0-9]{1,4})", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex VersionLine();
}
