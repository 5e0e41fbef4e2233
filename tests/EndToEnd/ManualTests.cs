using System.CommandLine;
using System.Text.RegularExpressions;
using Backbox.Controller.Cli;
using Backbox.Controller.Cli.Commands;
using Backbox.Controller.Engine.Config;

namespace Backbox.Tests.EndToEnd;

/// <summary>Holds the manual to the program: its examples run, its links lead somewhere, and it leaves nothing out.</summary>
public partial class ManualTests
{
    private static readonly Dictionary<string, string> Pages = Directory
        .GetFiles(Repository.PathOf("docs"), "*.md")
        .Append(Repository.PathOf("README.md"))
        .ToDictionary(path => path, File.ReadAllText);

    private static readonly string Everything = string.Join('\n', Pages.Values);

    [Fact]
    public void The_tutorials_examples_add_up_to_a_machine_that_passes_its_tests()
    {
        using var folder = new MachineFolder();
        var examples = Examples(Pages[Repository.PathOf("docs/tutorial.md")]);
        foreach (var file in examples.GroupBy(code => code.Split('\n')[0].TrimStart('#', '-', ' ')))
        {
            folder.Write(file.Key, string.Join('\n', file));
        }

        Assert.EndsWith("No errors.\n", BackboxProcess.Run("check", folder.Path).Output);
        Assert.EndsWith("\n2 passed, 0 failed\n", BackboxProcess.Run("test", folder.Path).Output);
    }

    [Fact]
    public void Every_whole_machine_in_the_manual_loads()
    {
        var machines = Pages
            .Values.SelectMany(Examples)
            .Where(code => code.StartsWith("format: 1", StringComparison.Ordinal))
            .ToList();

        Assert.NotEmpty(machines);
        Assert.All(machines, yaml =>
        {
            using var folder = new MachineFolder { Platforms = KnownPlatforms.All }.Write("machine.yaml", yaml);
            Assert.DoesNotContain(folder.Check(), problem => problem.Contains("error:"));
        });
    }

    [Fact]
    public void Every_section_and_key_is_documented()
    {
        var names = MachineKeys
            .Sections.SelectMany(section => section.Keys.Select(key => key.Name).Append(section.Name))
            .Concat(
                MachineKeys.TopLevel.Concat(KnownPlatforms.All.SelectMany(platform => platform.Keys)).Select(key => key.Name)
            );

        Assert.Equal([], names.Where(name => !Everything.Contains($"`{name}`") && !Everything.Contains($"`{name}:")).Distinct());
    }

    [Fact]
    public void Every_command_and_option_is_documented() =>
        Assert.Equal([], CommandLine.Create().Subcommands.SelectMany(command => Undocumented(command, "")));

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_and_the_readme_links_every_page()
    {
        var links = Pages
            .SelectMany(page =>
                Link()
                    .Matches(page.Value)
                    .Select(link =>
                        (
                            From: page.Key,
                            To: link.Groups[1].Length == 0
                                ? page.Key
                                : Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page.Key)!),
                            Heading: link.Groups[2].Value
                        )
                    )
            )
            .ToList();

        Assert.Equal(
            [],
            links.Where(link => !Path.Exists(link.To) || (link.Heading != "" && !Anchors(Pages[link.To]).Contains(link.Heading)))
        );
        var readme = Repository.PathOf("README.md");
        Assert.Equal(
            [readme],
            Pages.Keys.Except(links.Where(link => link.From == readme && link.To != readme).Select(link => link.To))
        );
    }

    private static IEnumerable<string> Undocumented(Command command, string parents) =>
        command
            .Options.Select(option => option.Name)
            .Append(command.Name)
            .Where(word => !Regex.IsMatch(Everything, $@"(`|backbox )[^`\n]*(?<![\w-]){word}(?![\w-])"))
            .Select(word => $"{parents}{command.Name}: {word}")
            .Concat(command.Subcommands.SelectMany(each => Undocumented(each, $"{parents}{command.Name} ")));

    private static IEnumerable<string> Examples(string page) => Fence().Matches(page).Select(fence => fence.Groups[1].Value);

    private static IEnumerable<string> Anchors(string page) =>
        page.Split('\n')
            .Where(line => line.StartsWith('#'))
            .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    [GeneratedRegex(@"^```(?:yaml|lua)\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)")]
    private static partial Regex Link();
}
