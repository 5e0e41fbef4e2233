using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config.Files;

/// <summary>machine.yaml and all that it includes, merged by section.</summary>
internal sealed class ConfigFiles(string folder, IReadOnlyDictionary<string, string>? known, Problems problems)
{
    public const int MaxFiles = 200;
    public const int MaxCharacters = 2 * TextFile.MaxBytes;

    private readonly Dictionary<string, string> _texts = [];
    private readonly List<(ScalarNode Key, Node Value)> _pairs = [];
    private readonly List<string> _including = [];
    private int _filesTried;
    private int _characters;
    private bool _isOverLimit;

    /// <summary>The text of each file that was read, by its path from the machine's folder.</summary>
    public IReadOnlyDictionary<string, string> Texts => _texts;

    /// <summary>The top-level keys of all files, but for <c>include</c>.</summary>
    public IReadOnlyList<(ScalarNode Key, Node Value)> Pairs => _pairs;

    /// <summary>False if a file could not be read, so that whatever seems to be missing may be in there.</summary>
    public bool IsComplete { get; private set; } = true;

    public void Add(string file, Place namedAt)
    {
        if (_including.Contains(file))
        {
            problems.Error(
                namedAt,
                $"the includes go round in a circle: {string.Join(" includes ", [.. _including, file])}; remove this one"
            );
        }
        else if (!_texts.ContainsKey(file))
        {
            _including.Add(file);
            IsComplete = TryMerge(file, namedAt) && IsComplete;
            _including.RemoveAt(_including.Count - 1);
        }
    }

    private bool TryMerge(string file, Place namedAt)
    {
        if (_isOverLimit)
        {
            return false;
        }

        _isOverLimit = ++_filesTried > MaxFiles || _characters > MaxCharacters;
        var fault = $"is one too many; a machine may have {MaxFiles} files, and {MaxCharacters >> 20} MB in all";
        var text = _isOverLimit
            ? null
            : known?.GetValueOrDefault(file) ?? TextFile.Read(Path.Combine(folder, file), out fault)?.Text;
        if (text is null)
        {
            problems.Error(
                namedAt,
                $"{file} {fault}{(fault == TextFile.Missing ? Spelling.Suggest(file, Neighbours(file)) : "")}"
            );
            return false;
        }

        (_texts[file], _characters) = (text, _characters + text.Length);
        var root = YamlReader.Read(file, text, problems);
        if (root is not (null or MapNode or { IsEmpty: true }))
        {
            problems.Error(root.Place, "expected sections such as \"switches:\", each at the start of a line");
            return false;
        }

        foreach (var (key, value) in (root as MapNode)?.Pairs ?? [])
        {
            if (!key.Text.Equals(MachineKeys.Include.Name, StringComparison.OrdinalIgnoreCase))
            {
                _pairs.Add((key, value));
            }
            else if (MachineKeys.Include.Value.TryRead(value, "include", problems, out var includes))
            {
                foreach (var include in includes)
                {
                    Add(PathFromFolder(file, include.Value), include.Place);
                }
            }
        }

        return root is not null;
    }

    /// <summary>An include is relative to the file that names it, and may be written with Windows' backslashes.</summary>
    private string PathFromFolder(string includer, string include) =>
        Path.GetRelativePath(
                folder,
                Path.Combine(folder, Path.GetDirectoryName(includer)!, include.Replace('\\', '/').Replace("\0", ""))
            )
            .Replace('\\', '/');

    private IEnumerable<string> Neighbours(string file)
    {
        var directory = Path.GetDirectoryName(Path.Combine(folder, file))!;
        return !Directory.Exists(directory)
            ? []
            : Directory
                .EnumerateFiles(directory, "*.y*ml*", new EnumerationOptions())
                .Select(path => Path.GetRelativePath(folder, path))
                .Where(other => other != file && !_texts.ContainsKey(other));
    }
}
