using Backbox.Controller.Engine.Config;

namespace Backbox.Controller.Mpf.Writing;

/// <summary>machine.yaml, with the lights in a file of their own if they would bury the rest.</summary>
internal static class MachineFiles
{
    private const string LightsFile = "lights.yaml";
    private const int MostLightsInMainFile = 40;

    private static readonly Dictionary<string, string> Explanations = new()
    {
        ["platforms"] =
            "One for each port. \"backbox scan --write .\" adds each card's wings and firmware, which makes \"backbox check\" stricter.",
        ["switches"] =
            "Addresses are platform-card-number, as in MPF. A switch tagged playfield shows that a ball is in play; key works it in --sim.",
        ["coils"] = "Only a coil with a hold_power can be held. Try each one with \"backbox bench\" before the first game.",
        ["lights"] =
            "at counts pixels of three bytes, channel counts bytes, and after means the next on the string. type is the order of the colours.",
        ["servos"] = "min and max are the pulse widths of positions 0 and 1.",
        ["flippers"] = "The cards run flippers and autofires by themselves. The game enables them for each ball.",
        ["kickbacks"] = "A kickback is off until the rules enable it.",
        ["ball_devices"] = "A device sends its balls to the playfield unless it has a \"to\".",
        ["drop_banks"] = "A lone drop target is a bank of one.",
    };

    public static Dictionary<string, YamlFile> Write(Draft draft, string name, string origin, string? firstLine)
    {
        var (main, lights) = (new YamlFile(), draft["lights"].Count > MostLightsInMainFile ? new YamlFile() : null);
        Begin(main, firstLine, $"Imported from {origin}. {Report.FileName} lists what was changed or left out.");
        main.Line($"format: {MachineKeys.CurrentFormat}");
        main.Line($"name: {Quoting.Yaml(name)}");
        var files = new Dictionary<string, YamlFile> { [MachineLoader.FileName] = main };
        if (lights is not null)
        {
            main.Line($"include: [{LightsFile}]");
            Begin(files[LightsFile] = lights, firstLine, $"{MachineLoader.FileName} includes this file.");
        }

        foreach (var section in MachineKeys.Sections.Select(section => section.Name).Where(section => draft[section].Count > 0))
        {
            (section is "lights" or "lighting" ? lights ?? main : main).Section(
                section,
                Explanations.GetValueOrDefault(section),
                draft[section]
            );
        }

        return files;
    }

    private static void Begin(YamlFile file, string? firstLine, string comment)
    {
        if (firstLine is not null)
        {
            file.Line(firstLine);
        }

        file.Comment(comment);
    }
}
