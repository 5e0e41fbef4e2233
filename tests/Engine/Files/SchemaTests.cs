using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config;
using Backbox.Controller.Hardware.Config;
using Backbox.Platforms.Opp;

namespace Backbox.Tests.Engine.Files;

public class SchemaTests
{
    private static readonly JsonNode Sections = JsonNode.Parse(MachineSchema.Write([new OppPlatform()]))!["properties"]!;

    [Fact]
    public void A_coil_needs_an_address_and_takes_no_unknown_key()
    {
        var coil = Sections["coils"]!["additionalProperties"]!;
        Assert.Equal("""["at"]""", coil["required"]!.ToJsonString());
        Assert.False((bool)coil["additionalProperties"]!);
        Assert.Contains("25%", (string)coil["properties"]!["hold_power"]!["description"]!);
    }

    [Fact]
    public void A_platforms_keys_and_choices_depend_on_its_type()
    {
        var opp = Assert.Single(Sections["platforms"]!["additionalProperties"]!["allOf"]!.AsArray())!;
        Assert.Equal("opp", (string)opp["if"]!["properties"]!["type"]!["const"]!);
        Assert.Contains("\"cobrapin_0\"", opp["then"]!["properties"]!["board"]!["enum"]!.ToJsonString());
    }

    [Fact]
    public void A_number_has_its_range()
    {
        var players = Sections["game"]!["properties"]!["max_players"]!;
        Assert.Equal((1, 16), ((int)players["minimum"]!, (int)players["maximum"]!));
    }

    [Theory]
    [InlineData("30ms", "2.5 S", "0,5s", "1min", "3 seconds", "forever", "20", "30mss", "ms", "fast", "3O", "25%")]
    public void The_editor_takes_the_times_that_Backbox_takes(params string[] times) =>
        Assert.All(times, time => Assert.Equal(Values.TryParseTime(time, out _), Regex.IsMatch(time, Pattern("max_hold"))));

    [Theory]
    [InlineData("25%", "25 %", "0,25", ".5", "half", "25ms", "%")]
    public void The_editor_takes_the_powers_that_Backbox_takes(params string[] powers) =>
        Assert.All(powers, power =>
            Assert.Equal(Values.Share.Parse(power, out _) is null, Regex.IsMatch(power, Pattern("hold_power")))
        );

    private static string Pattern(string key) =>
        (string)Sections["coils"]!["additionalProperties"]!["properties"]![key]!["pattern"]!;
}
