using Backbox.Controller.Engine.Config;
using Backbox.Controller.Rules.Editing;

namespace Backbox.Controller.Cli.Commands;

/// <summary>What lets an editor complete and underline in a machine's YAML and Lua.</summary>
internal static class EditorFiles
{
    public const string Folder = ".backbox";
    public const string SchemaLine = $"{SchemaMark}{Schema}";

    private const string SchemaMark = "# yaml-language-server: $schema=";
    private const string Schema = $"{Folder}/machine.schema.json";
    private const string Annotations = $"{Folder}/backbox.lua";
    private const string LuaSettingsFile = ".luarc.json";

    private const string LuaSettings = $$"""
        {
          "runtime.version": "Lua 5.4",
          "runtime.path": ["rules/?.lua"],
          "runtime.builtin": { "io": "disable", "os": "disable", "debug": "disable" },
          "workspace.library": ["{{Folder}}"],
          "workspace.checkThirdParty": false,
          "diagnostics.disable": ["lowercase-global"]
        }

        """;

    /// <summary>The files that Backbox owns, and replaces.</summary>
    public static IReadOnlyList<string> Generated => [Schema, Annotations];

    /// <summary>
    /// The language server's settings are the builder's to change, so they are written only where there are none.
    /// </summary>
    public static void Write(string folder, MachineConfig config)
    {
        Directory.CreateDirectory(Path.Combine(folder, Folder));
        File.WriteAllText(Path.Combine(folder, Schema), MachineSchema.Write(KnownPlatforms.All));
        File.WriteAllText(Path.Combine(folder, Annotations), LuaAnnotations.Write(config));
        if (!Path.Exists(Path.Combine(folder, LuaSettingsFile)) && !Path.Exists(Path.Combine(folder, LuaSettingsFile + "c")))
        {
            NewFolder.Write(folder, LuaSettingsFile, LuaSettings);
        }
    }

    /// <summary>What to add to each YAML file that does not name a schema yet.</summary>
    public static IEnumerable<string> Advice(MachineConfig config) =>
        from source in config.Sources
        where !source.Value.Contains(SchemaMark)
        let path = Path.GetRelativePath(
            Path.GetDirectoryName(Path.Combine(config.Folder, source.Key))!,
            Path.Combine(config.Folder, Schema)
        )
        select $"Begin {source.Key} with this line:  {SchemaMark}{path.Replace('\\', '/')}";
}
