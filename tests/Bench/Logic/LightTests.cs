using Backbox.Controller.Engine.Bench;
using Backbox.Platforms.Opp.Emulator;

namespace Backbox.Tests.Bench.Logic;

public class LightTests
{
    private const string Mixed = "platforms: { 0: { type: opp, serial: 0, cards: [[pixels, lamp, input, solenoid]] } }\n";
    private const string Psoc = "platforms: { 0: { type: opp, port: a, family: psoc, cards: [[lamp, input, pixels, input]] } }\n";

    [Fact]
    public void A_light_is_set_by_name_by_its_place_in_a_row_or_by_its_address()
    {
        using var builder = new Builder(
            Builder.CobraPin + "lights: { one: { at: 0-0-0, type: grb }, row: { after: one, count: 3 } }"
        );
        builder.Do("light one red").Do("light row[1] #0000ff").Do("light 0-0-3 green");
        Assert.Equal([0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0], builder.Card().Pixels[..12].ToArray());
        Assert.Contains("row[1] to row[3]", builder.Refused("light row[4]"));
        Assert.DoesNotContain(builder.Do("off").Card().Pixels.ToArray(), level => level > 0);
    }

    [Fact]
    public void Spare_lamps_and_pixels_light_beside_named_ones_and_go_dark_when_the_machine_stops()
    {
        using var builder = new Builder(Mixed + "lights: { gi: { at: 0-0-8, type: lamp } }");
        builder.Do("light gi").Do("light 0-0-2 blue").Do("light lamp:0-0-9");
        var card = builder.Card();
        Assert.Equal((1, 1, 0), (card.LampLevel(8), card.LampLevel(9), card.LampLevel(10)));
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 0, 255, 0], card.Pixels[..10].ToArray());
        Assert.Equal("say which is meant: lamp:0-0-9 or pixel:0-0-9", builder.Refused("light 0-0-9"));
        builder.Table.Machine.Stop();
        builder.Table.WaitUntil(() => builder.Table.Machine.IsStopped);
        Assert.Equal(0, card.LampLevel(9) + card.Pixels[8]);
    }

    [Theory]
    [InlineData(4, "")]
    [InlineData(250, "")]
    [InlineData(250, "lighting: { gamma: 2.2 }")]
    [InlineData(250, "lighting: { gamma: 0.5 }")]
    public void All_on_lights_everything_within_a_quarter_and_an_amp_and_a_half(int count, string lighting)
    {
        using var builder = new Builder($"{Builder.CobraPin}lights: {{ strip: {{ at: 0-0-0, count: {count} }} }}\n{lighting}").Do(
            "lights"
        );
        var levels = builder.Card().Pixels[..(3 * count)].ToArray();
        Assert.All(levels, level => Assert.InRange(level, 1, 64));
        Assert.InRange(levels.Sum(level => level / 255.0 * 0.02), 0, 1.55);
    }

    [Fact]
    public void Walking_by_hand_goes_forwards_and_back_and_leaves_all_dark()
    {
        using var builder = new Builder(Builder.CobraPin + "lights: { row: { at: 0-0-0, type: w, count: 3 } }").Do(
            "walk row ask"
        );
        Assert.Equal([0, 255, 0], builder.Answer("", "", "back").Card().Pixels[..3].ToArray());
        Assert.Equal([0, 0, 0], builder.Answer("done").Card().Pixels[..3].ToArray());
    }

    [Theory]
    [InlineData("grb", 60, "")]
    [InlineData("rgb", 1, "")]
    [InlineData("brg", 255, "")]
    [InlineData("grbw", 37, "")]
    [InlineData("wrgb", 8, "")]
    [InlineData("w", 100, "")]
    [InlineData("grb", 60, "lights: { strip: { at: 0-0-0, type: rgbw, count: 10 } }")]
    public void A_strings_order_and_length_follow_from_what_the_builder_sees(string order, int count, string lights)
    {
        using var builder = new Builder(Builder.CobraPin + lights).Do("string");
        LookAt(builder, order, count);
        Assert.Contains($"has {count} pixel{(count == 1 ? "" : "s")} of type {order}.", builder.Heard);
        Assert.Contains(lights == "" ? "give it a name" : "make it \"type: grb\"", builder.Heard);
    }

    [Fact]
    public void Looking_past_the_count_that_a_card_has_saved_leaves_no_pixel_stuck_on()
    {
        using var builder = new Builder(Builder.CobraPin + "lights: { strip: { at: 0-0-0, type: grb, count: 30 } }");
        var (card, table) = (builder.Card(), builder.Table);
        card.Flash.Erase();
        card.Flash.TrySave(Settings.Of(card.Setup with { PixelCount = 30 }), 0);
        card.Restart();
        table.WaitUntil(() => !table.Machine.IsReady).Connect().ExpectsAbuse = true;

        LookAt(builder.Do("string"), "grb", 30);
        Assert.Contains("has 30 pixels", builder.Heard);
        builder.Do("lights").Table.Machine.Stop();
        table.WaitUntil(() => table.Machine.IsStopped);

        Assert.Equal(new byte[90], card.Pixels.ToArray());
        Assert.All(table.Simulation.Hardware.Abuses, abuse => Assert.Contains("was dropped whole", abuse));
    }

    [Fact]
    public void A_string_that_was_found_is_saved_as_a_row_which_works_at_once()
    {
        using var builder = new Builder(Builder.CobraPin).Do("string 0-0");
        LookAt(builder, "grb", 2);
        Assert.Contains("lights:\n  strip: { at: 0-0-0, type: grb, count: 2 }", builder.Answer("strip").Yaml);
        Assert.Equal([0, 255, 0, 0, 255, 0, 0], builder.Do("light strip red").Card().Pixels[..7].ToArray());
    }

    [Fact]
    public void A_card_that_does_not_check_pixel_numbers_is_written_only_as_far_as_the_builder_vouches()
    {
        using var builder = new Builder(Psoc);
        Assert.Contains("can crash", builder.Refused("light pixel:0-0-20"));
        LookAt(builder.Do("string").Answer("16"), "grb", 40);
        Assert.Contains("at least 16 pixels", builder.Heard);
        Assert.Contains("can crash", builder.Refused("light pixel:0-0-16"));
        Assert.Equal([0, 255, 0], builder.Do("light pixel:0-0-15 red").Wait(100.Ms()).Card().Pixels[45..48].ToArray());
    }

    [Fact]
    public void A_string_that_stays_dark_gets_advice()
    {
        using var builder = new Builder(Builder.CobraPin).Do("string");
        builder.Job.Answer("none");
        Assert.Equal(JobOutcome.Failed, builder.Job.Outcome);
        Assert.Contains("DIN", builder.Job.Error);
    }

    [Fact]
    public void A_servo_is_moved_and_let_go()
    {
        using var builder = new Builder(Builder.CobraPin + "servos: { head: { at: 0-0-9 } }").Do("servo 0-0-9 25%");
        Assert.Equal(1250.Us(), builder.Card().ServoWidth(1));
        Assert.Equal(TimeSpan.Zero, builder.Do("servo 0-0-10 50%").Do("off").Card().ServoWidth(1));
    }

    /// <summary>Answers as one would who has that string in front of them.</summary>
    private static void LookAt(Builder builder, string order, int count)
    {
        while (builder.Job.Question?.Choices is ["none" or "yes", ..] choices)
        {
            var lit = builder.Wait(50.Ms()).Card().Pixels[..(order.Length * count)].IndexOfAnyExcept((byte)0);
            builder.Answer(
                lit < 0 ? "n"
                : choices[0] == "yes" ? "y"
                : $"{order[lit % order.Length]}"
            );
        }
    }
}
