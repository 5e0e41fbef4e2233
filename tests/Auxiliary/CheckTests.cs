using System.Text.RegularExpressions;
using Backbox.Controller.Engine.Config;

namespace Backbox.Tests.Auxiliary;

public class CheckTests
{
    private const string Platforms = """
        platforms:
          0:      { type: opp, serial: 0 }
          io:     { type: eth32, host: 127.0.0.1 }
          cage:   { type: bh32, host: 127.0.0.1 }
          relays: { type: rhio10, host: 127.0.0.1, keep: 10 }
          video:  { type: bc2481, port: /nowhere/video }

        """;

    public static TheoryData<string> Pages => ["auxiliary", "eth32", "bh32", "rhio10", "bc2481"];

    [Theory]
    [InlineData("coils: { x: { at: io-1-0 } }", "a coil cannot be on an ETH32: it has no timed output and no watchdog")]
    [InlineData("coils: { x: { at: cage-a1 } }", "a coil cannot be on a BH32")]
    [InlineData("coils: { x: { at: relays-1 } }", "a load that can stay on for ever may go under outputs")]
    [InlineData("coils: { x: { at: video-1 } }", "a coil cannot be on a BC-2481")]
    [InlineData("servos: { x: { at: io-1-0 } }", "an ETH32 takes no servos")]
    [InlineData("outputs: { x: { at: 0-0-1 } }", "cannot be on an OPP card")]
    [InlineData("outputs: { x: { at: relays-11 } }", "there is no \"11\" for outputs on a Rhio10; it has the relays 1 to 10")]
    [InlineData("outputs: { x: { at: relays-10 } }", "relay 10 is listed under keep")]
    [InlineData("outputs: { x: { at: cage-d1 } }", "it has a1 to a8, b1 to b8 as outputs; to turn a bank round")]
    [InlineData("switches: { x: { at: cage-a1 } }", "it has c1 to c8, d1 to d8 as inputs")]
    [InlineData("outputs: { x: { at: io-2-3, pwm: true } }", "2-3 has no PWM; move it to 2-4 or 2-5")]
    [InlineData("outputs: { x: { at: relays-1, pwm: true } }", "a Rhio10 has no PWM")]
    [InlineData("outputs: { x: { at: io-4-1 } }", "there is no \"4-1\"")]
    [InlineData("lights: { x: { at: io-1-0 } }", "for a single lamp, write \"type: lamp\"")]
    [InlineData("lights: { x: { at: cage-b7, type: lamp, count: 30 } }", "the row runs past the last output")]
    [InlineData("lights: { x: { at: video-1, type: lamp } }", "a BC-2481 takes no lights")]
    [InlineData("analogs: { x: { at: cage-d1 } }", "a BH32 takes no analogs")]
    [InlineData("analogs: { x: { at: io-0, range: [5, 5] } }", "range takes two different numbers")]
    [InlineData("counters: { x: { at: io-2 } }", "it has the counters 0 (on pin 0-6) and 1 (on pin 0-7)")]
    [InlineData("selectors: { x: { at: video-17 } }", "the machine numbers 1 to 16")]
    [InlineData(
        "selectors: { x: { at: video-1, inputs: [a, b, c, d, e, f, g, h, i] } }",
        "it names 9 inputs, but a BC-2481 has 8"
    )]
    [InlineData("selectors: { x: { at: video-1, inputs: [a, a] } }", "two inputs are called \"a\"")]
    [InlineData("selectors: { x: { at: video-1, inputs: [off] } }", "\"off\" cannot name an input")]
    [InlineData("outputs: { x: { at: io-led0 }, y: { at: io-6-0 } }", "output \"y\" uses led0, as does \"x\"")]
    [InlineData(
        "outputs: { x: { at: io-0-6 } }\ncounters: { y: { at: io-0 } }",
        "counter \"y\" uses pin 0-6, as does output \"x\""
    )]
    [InlineData(
        "outputs: { x: { at: io-3-2 } }\nanalogs: { y: { at: io-2 } }",
        "analog \"y\" uses pin 3-2, as does output \"x\""
    )]
    public void A_device_that_cannot_be_there_is_one_error_that_says_why(string devices, string error) =>
        Assert.Contains(error, Assert.Single(Check(Platforms + devices)));

    [Theory]
    [InlineData(
        "flippers: { x: { button: s, coil: c } }",
        "flipper \"x\": its coil is on a Rhio10, which cannot fire a coil from a switch by itself"
    )]
    [InlineData("autofires: { x: { switch: s, coil: c } }", "autofire \"x\": its coil is on a Rhio10")]
    public void So_is_a_flipper_or_an_autofire(string rule, string error) =>
        Assert.Contains(
            Check(Platforms + "switches: { s: { at: relays-1 } }\ncoils: { c: { at: relays-1, hold_power: 25% } }\n" + rule),
            problem => problem.StartsWith("machine.yaml:9:", StringComparison.Ordinal) && problem.Contains(error)
        );

    [Fact]
    public void An_opp_coil_cannot_follow_an_auxiliary_switch_either() =>
        Assert.Contains(
            "autofire \"x\"",
            Assert.Single(
                Check(
                    Platforms
                        + "switches: { s: { at: io-0-0 } }\ncoils: { c: { at: 0-0-0 } }\nautofires: { x: { switch: s, coil: c } }"
                )
            )
        );

    [Theory]
    [InlineData("type: eth32", "\"host\" is missing")]
    [InlineData("type: rhio10", "\"host\" is missing")]
    [InlineData("type: bc2481", "\"port\" is missing")]
    [InlineData("type: bh32", "give exactly one of \"host\"")]
    [InlineData("type: bh32, host: a, port: /b", "give exactly one of \"host\"")]
    [InlineData("type: bh32, port: 22022", "for the network, write \"host: ADDRESS:22022\"")]
    [InlineData("type: bh32, host: 255.255.255.255", "would reach every device that hears it")]
    [InlineData("type: eth32, host: 192.168.1.040", "with no leading zeros")]
    [InlineData("type: eth32, host: 192.168.1", "is not an IP address")]
    [InlineData("type: eth32, host: 'http://box'", "is not a name or an IP address")]
    [InlineData("type: eth32, host: 'box:70000'", "is not a name or an IP address")]
    [InlineData("type: eth32, host: box, invert: [9-9]", "\"9-9\" is not one of 0-0 to 3-7")]
    [InlineData("type: rhio10, host: box, thresholds: [1%, 2%, 3%, 4%, 5%]", "5 thresholds for 4 channels")]
    [InlineData("type: rhio10, host: box, password: secret", "unknown key \"password\"")]
    [InlineData("type: rhio10, listen: 6001", "warning: platform \"box\": with no host")]
    [InlineData("type: eth32, host: box }\n  twin: { type: eth32, host: 'BOX:7152'", "platform \"box\" is at box:7152 too")]
    public void A_platform_that_is_described_wrongly_is_one_problem(string keys, string problem) =>
        Assert.Contains(problem, Assert.Single(Check($"platforms:\n  box: {{ {keys} }}")));

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_manual_has_every_key_and_its_examples_pass_the_check(string page)
    {
        var text = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", $"{page}.md"));
        var keys = Rack.Platforms.FirstOrDefault(platform => platform.Type == page)?.Keys
            ?? MachineKeys
                .Sections.Where(section => section.Kind is "output" or "analog" or "counter" or "selector")
                .SelectMany(section => section.Keys);
        Assert.All(keys, key => Assert.Contains($"`{key.Name}`", text));
        var examples = Regex.Matches(text, "```yaml\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Empty(Check(example.Groups[1].Value.Replace("format: 1\n", ""))));
    }

    private static IReadOnlyList<string> Check(string yaml)
    {
        using var folder = Rack.Folder(yaml);
        return folder.Check();
    }
}
