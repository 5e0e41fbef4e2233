using System.Xml.Linq;

namespace Backbox.Tests.EndToEnd;

/// <summary>References point one way, as docs/architecture.md draws them.</summary>
public class LayoutTests
{
    private static readonly Dictionary<string, string[]> Allowed = new()
    {
        ["Controller/Hardware"] = [],
        ["Controller/Engine"] = ["Hardware"],
        ["Controller/Rules"] = ["Engine"],
        ["Controller/Mpf"] = ["Engine"],
        ["Controller/Web"] = ["Engine"],
        ["Controller/Simulation"] = ["Engine", "Rules", "Links"],
        ["Platforms/Links"] = ["Hardware"],
        ["Platforms/Auxiliary"] = ["Hardware"],
    };

    public static TheoryData<string> Projects =>
        [
            .. from area in new[] { "Controller", "Platforms" }
            from folder in Directory.GetDirectories(Repository.PathOf(area))
            where Path.GetFileName(folder) != "Cli"
            select $"{area}/{Path.GetFileName(folder)}",
        ];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_references_only_what_lies_below_it(string project)
    {
        var file = Directory.GetFiles(Repository.PathOf(project), "*.csproj").Single();
        var references = XDocument
            .Load(file)
            .Descendants("ProjectReference")
            .Select(each => Path.GetFileNameWithoutExtension((string)each.Attribute("Include")!));

        Assert.Equal([], references.Except(Allowed.GetValueOrDefault(project) ?? ["Hardware", "Auxiliary"]));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_platform_has_a_protocol_a_driver_and_an_emulator_and_nothing_else_does(string project)
    {
        string[] parts = ["Protocol", "Driver", "Emulator"];

        Assert.Equal(!Allowed.ContainsKey(project), parts.All(part => Directory.Exists(Repository.PathOf($"{project}/{part}"))));
    }
}
