using Backbox.Controller.Engine.Bench;

namespace Backbox.Tests.Bench.Logic;

public class WiringTests
{
    [Fact]
    public void Switches_are_named_by_pressing_them()
    {
        using var builder = new Builder(Builder.CobraPin + "switches:\n  start: { at: 0-0-1 }  # lit\n")
            .Contact(10, true)
            .Do("wire switches");
        builder.Contact(8, true).Answer("left lane").Contact(8, false).Tap(1).Tap(27).Answer("tilt");
        builder.Contact(10, false).Answer("yes", "start", "two words!", "opto").Contact(10, true).Tap(9).Answer("", "done");
        Assert.Equal(
            Builder.CobraPin
                + """
                switches:
                  start: { at: 0-0-1 }  # lit
                  left_lane: { at: 0-0-8 }
                  tilt: { at: 0-0-27 }
                  opto: { at: 0-0-10, normally_closed: true }

                format: 1

                """,
            builder.Yaml
        );
        Assert.Contains("That is start (0-0-1).", builder.Heard);
        Assert.Contains("there is a switch \"start\" in machine.yaml already", builder.Heard);
        Assert.Contains("cannot be a name", builder.Heard);
        Assert.Contains("left_lane | 0-0-8", builder.Do("switches").Heard);
    }

    [Fact]
    public void Outputs_are_pulsed_only_when_asked_and_named_with_the_pulse_that_worked()
    {
        using var builder = new Builder(Builder.CobraPin + "coils:\n  known: { at: 0-0-0 }\n").Do("wire").Answer("coils");
        Assert.Empty(builder.Kicks());
        builder.Answer("skip", "", "25ms", "90ms", "again", "knocker", "", "", "done");
        Assert.Equal(new Dictionary<int, int> { [2] = 3, [3] = 1 }, builder.Kicks());
        Assert.Contains("  known: { at: 0-0-0 }\n  knocker: { at: 0-0-2, pulse: 25ms }\n\n", builder.Yaml);
        Assert.Equal(JobOutcome.Done, builder.Job.Outcome);
    }

    [Fact]
    public void Lamps_and_pixels_are_lit_in_turn_and_named()
    {
        using var builder = new Builder(
            """
            platforms: { 0: { type: opp, serial: 0, cards: [[pixels, lamp, input, input]] } }
            lights:
              first: { at: 0-0-0, type: grbw }
            """
        );
        Assert.Equal((0, 1), (builder.Do("wire lights").Answer("").Card().LampLevel(8), builder.Card().LampLevel(9)));
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 255, 0], builder.Answer("gi", "end").Card().Pixels[..9].ToArray());
        Assert.Contains(
            "  gi: { at: 0-0-9, type: lamp }\n  second: { channel: 0-0-4, type: grbw }\n",
            builder.Answer("second", "done").Yaml
        );
    }

    [Fact]
    public void A_device_is_named_in_one_line_unless_its_port_has_a_name()
    {
        using var builder = new Builder(Builder.CobraPin)
            .Do("name coil 0-4 knocker")
            .Do("name light 0-0-2 target")
            .Do("name switch 0-0-8 target");
        Assert.Contains("coil \"knocker\" already", builder.Refused("name coil 0-0-4 other"));
        var config = builder.Table.Folder.Load();
        Assert.Equal(
            ["0-0-4", "0-0-2", "0-0-8"],
            new[] { config.Coils[0].Wiring.At, config.Lights[0].Lights[0].Wiring.At, config.Switches[0].Wiring.At }.Select(at =>
                $"{at}"
            )
        );
    }

    [Theory]
    [InlineData("pu", "pulse")]
    [InlineData("pulse k", "knocker kickback")]
    [InlineData("pulse 0-0-1", "0-0-10 0-0-11 0-0-12 0-0-13 0-0-14 0-0-15")]
    [InlineData("light gi gr", "grey gray green")]
    [InlineData("wire ", "switches coils lights")]
    [InlineData("lua print(coil.kn", "print(coil.knocker")]
    [InlineData("nonsense ", "")]
    public void Commands_names_and_spare_addresses_complete(string line, string words)
    {
        using var builder = new Builder(Builder.CobraPin + "coils: { knocker: { at: 0-0-0 }, kickback: { at: 0-0-1 } }");
        Assert.Equal(words, string.Join(' ', builder.Bench.Complete(line)));
    }

    [Fact]
    public void The_list_gives_each_device_and_what_is_spare()
    {
        using var builder = new Builder(
            Builder.CobraPin + "coils: { knocker: { at: 0-0-4 } }\nlights: { row: { at: 0-0-0, count: 6 } }"
        ).Do("list");
        Assert.Contains("knocker | coil | 0-0-4 | pulse 10ms, at most 50ms", builder.Heard);
        Assert.Contains("solenoids | 0-0-0 to 0-0-3, 0-0-5 to 0-0-15\npixels | 0-0-6 to 0-0-255", builder.Heard);
    }
}
