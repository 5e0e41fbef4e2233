using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Lighting;
using Backbox.Controller.Hardware.Config;
using Backbox.Controller.Rules.Checking;
using Backbox.Controller.Simulation.Testing;

namespace Backbox.Tests.Rules;

/// <summary>Holds docs/lua.md to what the rules really offer.</summary>
public partial class ManualTests
{
    private const string PlayEverything = """
        test("play", function()
          start_game() plunge()
          for _, name in ipairs { "target", "exit", "ramp", "spinner", "drop1", "drop2", "scoop", "lock1" } do hit(switch[name]) end
          settle() plunge() game.multiball(2) hit(switch.ramp, 10) wait("3s") lose_ball()
        end)
        """;

    private static readonly string Manual = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "lua.md"));
    private static readonly string[] Examples = [.. LuaBlock().Matches(Manual).Select(match => match.Groups[1].Value)];
    private static readonly string[] DeviceMembers = ["name", "tags", "x", "y"];

    public static TheoryData<int> ExampleNumbers => [.. Enumerable.Range(0, Examples.Length)];

    [Theory]
    [MemberData(nameof(ExampleNumbers))]
    public void Each_example_passes_the_check_and_runs(int number)
    {
        var isTest = Examples[number].StartsWith("test(", StringComparison.Ordinal);
        using var folder = new MachineFolder(
            Scripted
                .GameYaml.Replace(
                    "  row:",
                    """
                      strip: { after: row, count: 8, position: [0.5, 1], end_position: [0.5, 0] }
                      row:
                    """
                )
                .Replace("count: 3", "count: 3, tags: lanes")
        ).Write("rules/main.lua", Examples[isTest ? number - 1 : number]).Write("tests/example.lua", isTest ? Examples[number] : PlayEverything);
        var problems = new Problems();
        RulesChecker.Check(folder.Load(), problems);
        Assert.Empty(problems.All);
        Assert.Null(Assert.Single(TestRunner.Run(folder.Load(), seed: 0)).Failure);
    }

    [Fact]
    public void Every_global_method_and_property_is_documented()
    {
        using var table = new Table(new MachineFolder(Scripted.GameYaml));
        using var host = new RulesHost(table.Machine, new RulesOptions { Playfield = new TestPlayfield(table.Simulation) });

        // A member must be in the same paragraph or table row as its kind.
        var passages = Regex.Split(LuaBlock().Replace(Manual, ""), @"\n\n|\n(?=\|)");
        bool IsDocumented((string Kind, string Name) api) =>
            api.Kind == ""
                ? Regex.IsMatch(Manual, $@"`{api.Name}[`(. ]")
                : passages.Any(passage =>
                    Regex.IsMatch(passage, $@"[.:]{api.Name}\b")
                    && (
                        Regex.IsMatch(passage, $@"\b{api.Kind}\b")
                        || (DeviceMembers.Contains(api.Name) && passage.Contains("Every device"))
                    )
                );

        var names = host.ApiNames.Where(api => api.Kind != "group").ToList();
        Assert.Contains(("coil", "pulse"), names);
        Assert.Contains(("", "expect"), names);
        Assert.Empty(names.Where(api => !IsDocumented(api)).Select(api => $"{api.Kind} {api.Name}").ToList());
    }

    [Fact]
    public void The_check_knows_the_same_names_as_the_runtime_and_the_manual()
    {
        using var rules = Scripted.Start("");
        var names = rules.Host.ApiNames.ToLookup(api => api.Kind, api => api.Name);
        Assert.Equal(names[""].Order(), Vocabulary.Globals.Order());
        Assert.All(Vocabulary.LuaGlobals, name => Assert.Equal("true", rules.Ask($"{name} ~= nil")));
        Assert.All(Vocabulary.Devices, kind =>
            Assert.Equal(names[kind.Key].Order(), kind.Value.Select(name => name.TrimStart(':')).Order())
        );
        Assert.All(Vocabulary.Devices.Values.SelectMany(members => members), name =>
            Assert.Matches(name[0] == ':' ? $@"`{name}\(" : $@"`\.{name}`", Manual)
        );
        Assert.All(Vocabulary.Namespaces, space =>
            Assert.Equal(
                string.Join(' ', space.Value),
                rules
                    .Ask(
                        $"local all = {{}} for name in pairs({space.Key}) do all[#all + 1] = name end return table.concat(all, ' ')"
                    )
                    .Trim('"')
            )
        );

        var table = Manual[Manual.IndexOf("| About | Events |", StringComparison.Ordinal)..].Split("\n\n")[0];
        Assert.Empty(Regex.Matches(table, @"`(\w+)`").Select(match => match.Groups[1].Value).Except(Vocabulary.Events));
    }

    [Fact]
    public void Every_colour_is_documented() =>
        Assert.All(ColourNames.All.Except(["gray"]), name => Assert.Contains($"`{name}`", Manual));

    [GeneratedRegex(@"```lua\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex LuaBlock();
}
