using Backbox.Controller.Engine.Config.Files;
using Backbox.Controller.Engine.Config.Sections;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Hardware.Wiring;

namespace Backbox.Controller.Engine.Config;

public static class MachineLoader
{
    public const string FileName = "machine.yaml";

    /// <summary>The machine.yaml that a folder or a file on the command line stands for.</summary>
    public static string Locate(string machine) =>
        Path.GetFullPath(
            File.Exists(machine) || Path.GetExtension(machine) is ".yaml" or ".yml" ? machine : Path.Combine(machine, FileName)
        );

    /// <summary>Reads as much as can be read, and adds all that is wrong to <paramref name="problems"/>.</summary>
    /// <param name="sources">Texts to take in place of files on disk, as in <see cref="MachineConfig.Sources"/>.</param>
    public static MachineConfig Load(
        string machine,
        IReadOnlyList<IPlatform> platformTypes,
        Problems problems,
        IReadOnlyDictionary<string, string>? sources = null
    ) => Load(machine, platformTypes, problems, sources, _ => true);

    /// <summary>The boards with no device on them: enough to turn off a machine whose other sections have errors.</summary>
    public static MachineConfig LoadBoardsOnly(string machine, IReadOnlyList<IPlatform> platformTypes, Problems problems) =>
        Load(machine, platformTypes, problems, null, section => section.ToLowerInvariant() is "format" or "platforms");

    private static MachineConfig Load(
        string machine,
        IReadOnlyList<IPlatform> platformTypes,
        Problems problems,
        IReadOnlyDictionary<string, string>? sources,
        Func<string, bool> isWanted
    )
    {
        var file = Locate(machine);
        var start = new Place(Path.GetFileName(file), 1, 1);
        var files = new ConfigFiles(Path.GetDirectoryName(file)!, sources, problems);
        files.Add(start.File, start);

        // With a file unread, every device in it would be reported as missing: say only what can be trusted.
        var pairs = files.Pairs.Where(pair => isWanted(pair.Key.Text)).ToList();
        var reader = new ConfigReader(pairs, files.IsComplete ? problems : new Problems());
        var name = ReadTopLevel(pairs, start, reader);
        var platforms = new PlatformSection(reader, platformTypes, start);
        var switches = SwitchSection.Read(reader, platforms);
        var coils = CoilSection.Read(reader, platforms);
        var lights = LightSection.Read(reader, platforms);
        var servos = ServoSection.Read(reader, platforms);
        var auxiliary = AuxiliarySections.Read(reader, platforms);
        var rules = new RuleSections(reader, switches, coils).Read();
        var parts = new PartFinder(switches, coils, rules);
        var ballDevices = BallDeviceSection.Read(reader, parts);
        var wiring = new MachineWiring([
            .. switches.Select(each => each.Wiring),
            .. coils.Select(each => each.Wiring),
            .. lights.SelectMany(row => row.Lights).Select(each => each.Wiring),
            .. servos.Select(each => each.Wiring),
            .. auxiliary.Wiring,
            .. rules.Select(each => each.Wiring),
        ]);
        return new MachineConfig
        {
            Name = name ?? Path.GetFileName(Path.GetDirectoryName(file)!),
            File = file,
            Sources = files.Texts,
            IsComplete = files.IsComplete,
            Counts = reader.Counts,
            Names = reader.Names,
            Platforms = platforms.Plan(wiring),
            Switches = switches,
            Coils = coils,
            Lights = lights,
            Lighting = LightingSection.Read(reader),
            Servos = servos,
            Auxiliary = auxiliary,
            Rules = rules,
            BallDevices = ballDevices,
            Mechanisms = MechanismSections.Read(reader, parts, ballDevices),
            Game = GameSection.Read(reader, parts, ballDevices),
        };
    }

    /// <summary>Checks the top-level keys and returns the machine's name.</summary>
    private static string? ReadTopLevel(IReadOnlyList<(ScalarNode Key, Node Value)> pairs, Place start, ConfigReader reader)
    {
        string[] sections = [.. MachineKeys.Sections.Select(section => section.Name)];
        Key[] keys = [.. MachineKeys.TopLevel, .. sections.Select(section => new Key<string>(section, Values.Text, ""))];
        var own = pairs
            .Where(pair => !sections.Contains(pair.Key.Text, StringComparer.OrdinalIgnoreCase))
            .Where(pair =>
                pair.Key.Place.File == start.File || !pair.Key.Text.Equals("format", StringComparison.OrdinalIgnoreCase)
            );
        var entry = new Entry("the machine", "", start, new MapNode(start, [.. own]), keys, reader.Problems);
        if (entry.GetOrNull(MachineKeys.Format) is > MachineKeys.CurrentFormat and var format)
        {
            entry.Error(
                MachineKeys.Format,
                $"format {format} is newer than this Backbox, which reads format {MachineKeys.CurrentFormat}; update Backbox"
            );
        }

        return entry.Get(MachineKeys.Name);
    }
}
