using Backbox.Controller.Engine.Config.Files;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Rules;

/// <summary>A machine's Lua files, read in one go so that <c>require</c> never waits for a disk.</summary>
/// <param name="Texts">By path from the machine's folder, with forward slashes.</param>
/// <param name="Faults">Why a file or folder could not be read, as the end of a sentence about it.</param>
public sealed record ScriptFiles(IReadOnlyDictionary<string, string> Texts, IReadOnlyDictionary<string, string> Faults)
{
    public const string RulesFolder = "rules";
    public const string TestsFolder = "tests";
    public const string Main = "rules/main.lua";

    private const int MostFiles = 1000;
    private const int MostCharacters = 16 * 1024 * 1024;

    private static readonly EnumerationOptions Search = new()
    {
        RecurseSubdirectories = true,
        MaxRecursionDepth = 8,
        MatchCasing = MatchCasing.CaseInsensitive,
    };

    public static ScriptFiles None { get; } = new(new Dictionary<string, string>(), new Dictionary<string, string>());

    /// <param name="folders">Those to read within the machine's. A missing one is empty.</param>
    public static ScriptFiles Read(string machineFolder, params string[] folders)
    {
        var texts = new SortedDictionary<string, string>(StringComparer.Ordinal);
        var faults = new SortedDictionary<string, string>(StringComparer.Ordinal);
        var characters = 0;
        foreach (var folder in folders)
        {
            foreach (var path in List(machineFolder, folder, faults))
            {
                var name = Path.GetRelativePath(machineFolder, path).Replace('\\', '/');
                if (texts.Count + faults.Count >= MostFiles || characters > MostCharacters)
                {
                    faults[folder] = $"holds more than the limit of {MostFiles} Lua files or {MostCharacters >> 20} MB of Lua";
                    break;
                }

                if (TextFile.Read(path, out var fault) is { Text: var text })
                {
                    // Lua itself skips a first line such as #!/usr/bin/lua.
                    texts[name] = text.StartsWith('#') ? "--" + text : text;
                    characters += text.Length;
                }
                else
                {
                    faults[name] = fault;
                }
            }
        }

        return new ScriptFiles(texts, faults);
    }

    public bool IsSameAs(ScriptFiles other) => Texts.SequenceEqual(other.Texts) && Faults.SequenceEqual(other.Faults);

    /// <summary>A number that changes when a file in the folder is saved, added or removed.</summary>
    internal static int Stamp(string machineFolder, string folder) =>
        List(machineFolder, folder, [])
            .Aggregate(0, (stamp, path) =>
            {
                try
                {
                    var file = new FileInfo(path);
                    file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
                    return HashCode.Combine(stamp, path, file.LastWriteTimeUtc, file.Length);
                }
                catch (Exception error) when (error is IOException or UnauthorizedAccessException)
                {
                    return HashCode.Combine(stamp, path);
                }
            });

    /// <summary>The file that <c>require</c> loads for a name.</summary>
    internal static string FileOf(string module) => $"{RulesFolder}/{module.Replace('.', '/')}.lua";

    /// <summary>Why <c>require</c> cannot load a name, or null if it can.</summary>
    internal string? ExplainMissing(string module)
    {
        var file = FileOf(module);
        if (Texts.ContainsKey(file))
        {
            return null;
        }

        var modules = Texts
            .Keys.Where(name => name.StartsWith(RulesFolder + "/", StringComparison.Ordinal))
            .Select(name => name[(RulesFolder.Length + 1)..^".lua".Length].Replace('/', '.'));
        var wayOut = Spelling.Suggest(module, modules) is not "" and var nearest
            ? nearest
            : "; require loads only files under rules/";
        return Faults.TryGetValue(file, out var fault) ? $"{file} {fault}" : $"there is no file {Spelling.Shorten(file)}{wayOut}";
    }

    /// <summary>Leaves out the hidden files that editors and macOS put beside the real ones.</summary>
    private static List<string> List(string machineFolder, string folder, SortedDictionary<string, string> faults)
    {
        try
        {
            var path = Path.Combine(machineFolder, folder);
            return !Directory.Exists(path)
                ? []
                :
                [
                    .. Directory
                        .EnumerateFiles(path, "*.lua", Search)
                        .Where(file => !Path.GetFileName(file).StartsWith('.'))
                        .Take(MostFiles + 1)
                        .Order(StringComparer.Ordinal),
                ];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            faults[folder] = $"cannot be read: {error.Message}";
            return [];
        }
    }
}
