namespace Backbox.Tests.Engine;

/// <summary>Each mistake must give one problem, at its place, with the way out.</summary>
public class CheckTests
{
    private const string CobraPin = "platforms: { 0: { type: opp, board: cobrapin_0 }, 1: { type: opp, board: cobrapin_1 } }\n";
    private const string Bare = "platforms: { 0: { type: opp, port: ttyA } }\n";

    [Theory]
    [InlineData(
        "coils:\n  a: { at: 0-0-4, hold_pwoer: 25% }",
        "3:19: error: coil \"a\": unknown key \"hold_pwoer\"; did you mean \"hold_power\"?"
    )]
    [InlineData("coil:\n  a: { at: 0-0-4 }", "2:1: error: the machine: unknown key \"coil\"; did you mean \"coils\"?")]
    [InlineData("coils:\n  a: { pulse: 10ms }", "3:3: error: coil \"a\": \"at\" is missing")]
    [InlineData(
        "coils:\n  a: { at: 0-0-4, hold_power: 1 }",
        "3:31: error: hold_power of coil \"a\": a bare 1 could mean 1% or full power"
    )]
    [InlineData("coils:\n  a: { at: 0-0-4, hold_power: 25 }", "did you mean 25%?")]
    [InlineData("coils:\n  a: { at: 0-0-4, pulse: 2s }", "2s is too long; the limit is 255ms")]
    [InlineData("coils:\n  a: { at: 0-0-4, pulse: quick }", "\"quick\" is not a time such as 30ms")]
    [InlineData("coils:\n  a: { at: 0-0-4, pulse: 30ms, max_pulse: 20ms }", "pulse (30ms) is longer than max_pulse (20ms)")]
    [InlineData("coils:\n  a: { at: 0-0-4, hold_power: 2% }", "cannot hold it below 3.2%")]
    [InlineData(
        "coils:\n  knocker: { at: 0-0-4 }\n  sling: { at: 0-0-04 }",
        "4:16: error: coil \"sling\" uses 0-0-4, as does \"knocker\" (line 3)"
    )]
    [InlineData("coils:\n  a: { at: 0-0-4 }\n  a: { at: 0-0-5 }", "4:3: error: coil \"a\" is defined twice (first at line 3)")]
    [InlineData("coils:\n  a: { at: 1-0-9 }", "with no solenoid 9; its solenoids are 0-7")]
    [InlineData("coils:\n  a: { at: 0-0-16 }", "a card's solenoids are numbered 0 to 15")]
    [InlineData("coils:\n  a: { at: 0-1-4 }", "an stm32 platform has only card 0")]
    [InlineData("coils:\n  a: { at: 2-0-4 }", "it must begin with a platform's name (0, 1)")]
    [InlineData("coils:\n  a: { at: 0-4 }", "an OPP address is platform-card-number")]
    [InlineData("switches:\n  a: { at: 0-0-4 }", "with no input 4; its inputs are 1-3, 8-11, 16-19, 24-27")]
    [InlineData("switches:\n  a: { at: 0-0-40 }", "with no switch matrix")]
    [InlineData(
        "switches:\n  a: { at: 0-0-10 }\nservos:\n  b: { at: 0-0-10 }",
        "servo \"b\" uses 0-0-10, as does switch \"a\" (line 3)"
    )]
    [InlineData("lights:\n  a: { at: 0-0-4, type: lamp }", "with no lamp 4, and no lamps at all")]
    [InlineData(
        "lights:\n  a: { at: 0-0-0, type: grbw, count: 30 }\n  b: { at: 0-0-30, count: 30 }",
        "\"b[1]\" uses byte 90 of the string on 0-0, as does \"a[23]\" (line 3)"
    )]
    [InlineData("lights:\n  a: { at: 0-0-0, count: 400 }", "a card drives at most 256 RGB or 230 RGBW pixels")]
    [InlineData("lights:\n  a: { after: b }\n  b: { after: a }", "\"after\" leads round in a circle")]
    [InlineData("lights:\n  first: { at: 0-0-0 }\n  b: { after: frist }", "there is no light \"frist\"; did you mean \"first\"?")]
    [InlineData("lights:\n  a: { at: 0-0-0, channel: 0-0-9 }", "give exactly one of")]
    [InlineData("lights:\n  a: { at: 0-0-0, type: rbb }", "is not lamp, lamp_matrix or a pixel's colour order")]
    public void A_mistake_in_a_device(string yaml, string expected) => AssertOnly(CobraPin + yaml, expected);

    [Theory]
    [InlineData(
        "1-0-40",
        "0-0-4",
        "autofires: { r: { switch: s, coil: c } }",
        "Move the switch to a free direct input of the coil's card: 0-0-1, 0-0-2"
    )]
    [InlineData("0-0-8", "0-0-4", "autofires: { r: { switch: s, coil: c, delay: 40ms } }", "40ms is too long; the limit is 30ms")]
    [InlineData(
        "0-0-8, normally_closed: true",
        "0-0-4",
        "autofires: { r: { switch: s, coil: c } }",
        "a card fires only when a contact closes"
    )]
    [InlineData("0-0-8", "0-0-4, rest: 80ms", "autofires: { r: { switch: s, coil: c } }", "lower the rest of coil \"c\" to 70ms")]
    [InlineData(
        "1-0-40",
        "1-0-4, hold_power: 25%",
        "flippers: { r: { button: s, coil: c } }",
        "is in the matrix, and a card never sees such a switch open"
    )]
    [InlineData("0-0-8", "0-0-4", "flippers: { r: { button: s, coil: c } }", "cannot hold the flipper up; give it a hold_power")]
    [InlineData(
        "0-0-8",
        "0-0-4, hold_power: 100%",
        "flippers: { r: { button: s, coil: c } }",
        "warning: flipper \"r\": coil \"c\" is held at full power"
    )]
    [InlineData(
        "0-0-8",
        "0-0-4",
        "autofires: { r: { switch: s, coil: c }, q: { switch: s, coil: c } }",
        "already belongs to autofire \"r\""
    )]
    [InlineData("0-0-8", "0-0-4", "autofires: { r: { switch: z, coil: c } }", "there is no switch \"z\"")]
    public void A_rule_that_a_card_cannot_run(string switchAt, string coilAt, string rule, string expected) =>
        AssertOnly($"{CobraPin}switches: {{ s: {{ at: {switchAt} }} }}\ncoils: {{ c: {{ at: {coilAt} }} }}\n{rule}", expected);

    [Theory]
    [InlineData("firmware: 2.2.0.3", "pulse_power: 50%", "", "error: coil \"c\": pulse_power needs firmware 2.3.0.0 or later")]
    [InlineData("family: psoc", "pulse_power: 50%", "", "its card has 1.0.0.4; use a shorter pulse instead")]
    [InlineData(
        "firmware: 0.2.0.7",
        "hold_power: 25%",
        "flippers: { r: { button: s, coil: c } }",
        "it needs firmware 0.3.0.1 or later"
    )]
    [InlineData(
        "firmware: 0.2.0.0",
        "pulse: 10ms",
        "autofires: { r: { switch: s, coil: c } }",
        "it needs firmware 0.2.0.7 or later"
    )]
    [InlineData(
        "firmware: 1.0.0.0",
        "hold_power: 100%",
        "",
        "warning: coil \"c\": firmware 1.0.0.0 cannot lease a hold, so it stays on if the cable is pulled"
    )]
    [InlineData(
        "firmware: 1.0.0.4",
        "hold_power: 50%",
        "",
        "warning: coil \"c\": firmware 1.0.0.4 can lease only a full-power hold"
    )]
    [InlineData("firmware: 2.3.0.5", "hold_power: 50%, lease: false", "", "warning: coil \"c\": lease is false")]
    public void What_a_firmware_cannot_do(string platform, string coil, string rule, string expected) =>
        AssertOnly(
            $"platforms: {{ 0: {{ type: opp, port: ttyA, {platform} }} }}\nswitches: {{ s: {{ at: 0-8 }} }}\ncoils: {{ c: {{ at: 0-4, {coil} }} }}\n{rule}",
            expected
        );

    [Theory]
    [InlineData("name: Nothing", "the machine has no platforms")]
    [InlineData("platforms: { 0: { type: op, serial: 0 } }", "did you mean \"opp\"?")]
    [InlineData("platforms: { 0: { type: opp } }", "say where the cards are")]
    [InlineData(
        "platforms: { 0: { type: opp, serial: 0 }, 1: { type: opp, board: cobrapin_0 } }",
        "platform \"0\" has serial 0 too"
    )]
    [InlineData("platforms: { 0: { type: opp, port: a }, 1: { type: opp, port: a } }", "platform \"0\" is on a too")]
    [InlineData("platforms: { 0: { type: opp, port: a, family: psoc, firmware: 2.3.0.5 } }", "2.3.0.5 is stm32 firmware")]
    [InlineData("platforms: { 0: { type: opp, port: a, cards: [[solenoid, input]] } }", "cards of four wings each")]
    [InlineData(
        "platforms: { 0: { type: opp, port: a, family: psoc, cards: [[input, input, matrix_strobe, matrix_return]] } }",
        "matrix_strobe must be wing 3"
    )]
    [InlineData(
        Bare + "coils: { c: { at: 0-0 } }\nswitches: { s: { at: 0-4 } }",
        "switch \"s\": no choice of wings has room for it"
    )]
    [InlineData(
        Bare + "coils: { c: { at: 0-4 } }\nlights: { l: { at: 0-12, type: lamp } }",
        "light \"l\": no choice of wings has room for it"
    )]
    public void A_mistake_in_the_platforms(string yaml, string expected) => AssertOnly(yaml, expected);

    [Fact]
    public void All_problems_are_told_in_one_go_and_in_order_across_includes()
    {
        using var folder = new MachineFolder(
            CobraPin + "include: [more.yaml]\ncoils: { a: { at: 0-0-4, pulse: x } }\nswitches: { s: { at: 0-0-4 } }"
        ).Write("more.yaml", "coils:\n  b: { at: 0-0-4 }\n  a: { at: 0-0-5 }");

        Assert.Equal(
            ["machine.yaml:3", "machine.yaml:4"],
            folder.Check().Select(problem => string.Join(':', problem.Split(':')[..2])).Distinct()
        );
        Assert.Contains("coil \"a\" is defined twice (first at more.yaml:3)", folder.Check()[0]);
    }

    [Fact]
    public void A_newer_format_is_not_guessed_at()
    {
        using var folder = new MachineFolder().Write("machine.yaml", "format: 2\n" + Bare);

        Assert.Contains("format 2 is newer than this Backbox", Assert.Single(folder.Check()));
    }

    private static void AssertOnly(string yaml, string expected)
    {
        using var folder = new MachineFolder(yaml);

        Assert.Contains(expected, Assert.Single(folder.Check()));
    }
}
