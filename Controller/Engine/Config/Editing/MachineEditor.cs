using Backbox.Controller.Engine.Config.Files;
using Backbox.Controller.Hardware.Config;

namespace Backbox.Controller.Engine.Config.Editing;

/// <summary>
/// Changes machine.yaml, or whichever included file holds the entry, and keeps comments, layout, encoding and line ends.
/// It reads the files afresh each time and waits for the disk, so it is not for the loop's thread. Any other may use it.
/// </summary>
public sealed class MachineEditor(string machine, IReadOnlyList<IPlatform> platformTypes)
{
    private readonly Lock _lock = new();

    /// <summary>By path. A file that is no longer like this has been edited by hand, and gets a new backup.</summary>
    private readonly Dictionary<string, string> _lastWritten = [];

    public Task<EditResult> ApplyAsync(ConfigEdit edit) => Task.Run(() => Apply(edit));

    /// <summary>Writes nothing unless the machine then reads as asked, is otherwise the same, and has no new error.</summary>
    public EditResult Apply(ConfigEdit edit)
    {
        try
        {
            lock (_lock)
            {
                return TryApply(edit);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new EditResult(error.Message);
        }
    }

    private static IEnumerable<string> Errors(Problems problems) =>
        problems.All.Where(problem => problem.Severity == Severity.Error).Select(problem => problem.Message);

    private static IEnumerable<MapNode> Parts(Node? root, Section section) =>
        from pair in (root as MapNode)?.Pairs ?? []
        where pair.Key.Text.Equals(section.Name, StringComparison.OrdinalIgnoreCase)
        select pair.Value as MapNode ?? new MapNode(default, []);

    /// <summary>One line for each value, with the keys that lead to it, so that two files can be compared by meaning.</summary>
    private static IEnumerable<string> Flatten(Node? node, string path, int depth = 0) =>
        node switch
        {
            MapNode map => map.Pairs.SelectMany(pair =>
                Flatten(pair.Value, $"{path}{(depth == 1 ? pair.Key.Text : pair.Key.Text.ToLowerInvariant())}\0", depth + 1)
            ),
            ListNode list => list.Items.SelectMany((item, index) => Flatten(item, $"{path}{index}\0", depth + 1)),
            ScalarNode { IsEmpty: false } scalar => [path + scalar.Text],
            _ => [],
        };

    private static bool ReadsAsAsked(Node? before, Node? after, Section section, ConfigEdit edit)
    {
        var paths = edit.Values.Select(each => $"{section.Name}\0{edit.Name}\0{each.Key.ToLowerInvariant()}\0").ToList();
        var expected = Flatten(before, "")
            .Where(line => !paths.Exists(path => line.StartsWith(path, StringComparison.Ordinal)))
            .Concat(edit.Values.Zip(paths).SelectMany(each => Flatten(each.First.Value.ToNode(), each.Second, 3)));
        return expected.Order(StringComparer.Ordinal).SequenceEqual(Flatten(after, "").Order(StringComparer.Ordinal));
    }

    /// <summary>Returns null for an entry that has no line of its own, having come in through an alias.</summary>
    private static string? Splice(TextFile file, Section section, ConfigEdit edit)
    {
        var splicer = new YamlSplicer(file.Text, file.Encoding);
        if (edit.IsNew)
        {
            splicer.AddEntry(section.Name, edit.Name, edit.Values);
            return splicer.Text;
        }

        return edit.Values.All(each => splicer.TrySetKey(section.Name, edit.Name, each.Key, each.Value)) ? splicer.Text : null;
    }

    /// <summary>A power cut leaves either the old file or the new one.</summary>
    private static void WriteAtomically(string path, byte[] bytes, string modeOf)
    {
        var temporary = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.Create))
            {
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(modeOf));
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    private EditResult TryApply(ConfigEdit edit)
    {
        var known = new Problems();
        var config = MachineLoader.Load(machine, platformTypes, known);
        var subject = $"{edit.Kind} \"{Spelling.Shorten(edit.Name)}\"";
        if (!config.IsComplete || config.Platforms.Count == 0)
        {
            return new EditResult(
                $"the machine cannot be read as it stands: {known.All.First(each => each.Severity == Severity.Error)}"
            );
        }

        if (MachineKeys.Sections.FirstOrDefault(each => each.Kind == edit.Kind) is not { } section)
        {
            return new EditResult($"there is no kind of device called \"{Spelling.Shorten(edit.Kind)}\"");
        }

        var roots = config.Sources.ToDictionary(
            source => source.Key,
            source => YamlReader.Read(source.Key, source.Value, new Problems())
        );
        var holder = roots
            .FirstOrDefault(root => Parts(root.Value, section).Any(part => part.Pairs.Any(pair => pair.Key.Text == edit.Name)))
            .Key;
        if (edit.IsNew == holder is not null)
        {
            return new EditResult(
                edit.IsNew ? $"there is a {subject} in {holder} already; choose another name" : $"there is no {subject}"
            );
        }

        // A new entry goes where most of its kind are.
        var name = holder ?? roots.MaxBy(root => Parts(root.Value, section).Sum(part => part.Pairs.Count + 1)).Key;
        var path = Path.Combine(config.Folder, name);
        if (TextFile.Read(path, out _) is not { } file || file.Text != config.Sources[name])
        {
            return new EditResult($"{name} has just been changed by something else; try again");
        }

        var text = Splice(file, section, edit);
        if (text is null || !ReadsAsAsked(roots[name], YamlReader.Read(name, text, new Problems()), section, edit))
        {
            return new EditResult(
                $"{subject} cannot be changed in {name} without touching other entries, "
                    + "as when it shares its keys through an anchor; edit it by hand"
            );
        }

        var found = new Problems();
        MachineLoader.Load(machine, platformTypes, found, new Dictionary<string, string>(config.Sources) { [name] = text });
        return found.ErrorCount > known.ErrorCount
            ? new EditResult(Errors(found).Except(Errors(known)).DefaultIfEmpty(Errors(found).First()).First())
            : Write(name, path, file, text);
    }

    private EditResult Write(string name, string path, TextFile file, string text)
    {
        var target = new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
        if (target.IsReadOnly)
        {
            return new EditResult($"{name} is read-only");
        }

        if (_lastWritten.GetValueOrDefault(path) != file.Text)
        {
            WriteAtomically($"{path}.bak", File.ReadAllBytes(path), target.FullName);
        }

        WriteAtomically(target.FullName, (file with { Text = text }).ToBytes(), target.FullName);
        _lastWritten[path] = text;
        return new EditResult(null, name, $"{name}.bak");
    }
}
