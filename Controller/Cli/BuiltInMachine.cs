using System.Text;

namespace Backbox.Controller.Cli;

/// <summary>A machine's folder that is carried inside the program.</summary>
internal sealed class BuiltInMachine(string name)
{
    public static readonly BuiltInMachine Demo = new("demo");
    public static readonly BuiltInMachine Starter = new("starter");

    /// <summary>Its files, by path from the machine's folder.</summary>
    public IEnumerable<string> Files => Resources.Select(FileOf);

    private IEnumerable<string> Resources =>
        typeof(BuiltInMachine)
            .Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith($"{name}/", StringComparison.Ordinal))
            .Order();

    /// <summary>Never overwrites a file.</summary>
    /// <param name="firstYamlLine">A comment to put above each YAML file.</param>
    public void WriteTo(string folder, string? firstYamlLine = null)
    {
        foreach (var resource in Resources)
        {
            var path = Path.Combine(folder, FileOf(resource));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using var source = typeof(BuiltInMachine).Assembly.GetManifestResourceStream(resource)!;
            using var target = new FileStream(path, FileMode.CreateNew);
            target.Write(
                firstYamlLine is not null && Path.GetExtension(path) == ".yaml"
                    ? Encoding.UTF8.GetBytes(firstYamlLine + "\n")
                    : []
            );
            source.CopyTo(target);
        }
    }

    private string FileOf(string resource) => resource[(name.Length + 1)..].Replace('\\', '/');
}
