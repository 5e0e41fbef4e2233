using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Tests.Opp.Driver;

public class LightTests
{
    private const string Strip = """
        platforms: { 0: { type: opp, board: cobrapin_0 } }
        switches: { target: { at: 0-0-8 } }
        coils: { kicker: { at: 0-0-4 } }
        lights: { strip: { at: 0-0-0, type: grb, count: 256 } }
        """;

    private const string PsocStrip = """
        platforms: { 0: { type: opp, port: ttyA, family: psoc } }
        lights: { strip: { at: 0-0-0, type: grb, count: 64 } }
        """;

    private static readonly Colour Red = new(255, 0, 0);

    [Fact]
    public void Rgb_rgbw_and_grb_pixels_in_a_row_begin_at_bytes_0_3_and_7()
    {
        using var table = Table.Start(
            """
            platforms: { 0: { type: opp, board: cobrapin_0 } }
            lights:
              first:  { at: 0-0-0, type: rgb }
              second: { after: first, type: rgbw }
              third:  { after: second, type: grb }
              single: { channel: 0-0-300, type: w }
            """
        );
        var (writes, layer) = (table.RecordWrites(), table.Machine.Lights.CreateLayer(0));

        layer.Set(table.LightNamed("third"), Red);
        table.Wait(30.Ms());
        Assert.Contains("20 40 00 08 00 01 00 00 ff", writes.Hex());

        layer.Set(table.LightNamed("first"), new Colour(1, 2, 3));
        layer.Set(table.LightNamed("second"), new Colour(0x50, 0x40, 0x10));
        layer.Set(table.LightNamed("single"), new Colour(0, 0x77, 0));
        Assert.Equal([1, 2, 3, 0x40, 0x30, 0, 0x10, 0, 0xff, 0], table.Wait(30.Ms()).Card().Pixels[..10].ToArray());
        Assert.Equal(0x77, table.Card().Pixels[300]);
    }

    [Fact]
    public void Only_changes_are_sent()
    {
        using var table = Table.Start(Strip);
        var layer = table.Machine.Lights.CreateLayer(0);
        layer.Set(table.LightNamed("strip", 5), Red);
        var writes = table.Wait(30.Ms()).RecordWrites();

        layer.Set(table.LightNamed("strip", 5), Red);
        layer.Set(table.LightNamed("strip", 9), Red);
        layer.Set(table.LightNamed("strip", 9), Colour.Off);
        table.Wait(2.Seconds());

        Assert.DoesNotContain("20 40", writes.Hex());
    }

    [Fact]
    public void A_fade_is_one_frame_and_the_card_does_the_rest()
    {
        using var table = Table.Start(Strip);
        var writes = table.RecordWrites();

        table.Machine.Lights.CreateLayer(0).Set(table.LightNamed("strip"), new Colour(200, 0, 0), 1.Seconds());

        Assert.InRange(table.Wait(500.Ms()).Light("strip").Red, 94, 104);
        Assert.Equal(new Colour(200, 0, 0), table.Wait(520.Ms()).Light("strip"));
        Assert.Single(writes, write => write[1] == 0x40);
    }

    [Fact]
    public void A_fade_that_interrupts_another_goes_on_from_where_it_was()
    {
        using var table = Table.Start(Strip);
        var layer = table.Machine.Lights.CreateLayer(0);
        layer.Set(table.LightNamed("strip"), Red, 2.Seconds());

        table.Wait(400.Ms());
        layer.Set(table.LightNamed("strip"), Colour.Off, 500.Ms());

        Assert.InRange(Enumerable.Range(0, 60).Max(_ => table.Wait(10.Ms()).Light("strip").Red), 45, 55);
        Assert.Equal(Colour.Off, table.Light("strip"));
    }

    [Theory]
    [InlineData(Strip, 256)]
    [InlineData(PsocStrip + "\nswitches: { target: { at: 0-0-8 } }\ncoils: { kicker: { at: 0-0-0 } }", 30)]
    public void A_flood_of_light_changes_delays_no_hit_and_the_newest_frame_wins(string yaml, int lit)
    {
        using var table = Table.Start(yaml);
        var (layer, changes) = (table.Machine.Lights.CreateLayer(0), table.RecordSwitches());
        table.Machine.SwitchChanged += changed => _ = changed.IsActive ? table.Machine.Coils["kicker"].Pulse() : null;
        Colour At(int frame, int i) => Colour.FromRgb(((i * 7919) + (frame * 104729)) % 0x1000000);

        for (var frame = 0; frame <= 200; frame++)
        {
            Enumerable.Range(1, lit).ToList().ForEach(i => layer.Set(table.LightNamed("strip", i), At(frame, i)));
            _ =
                frame == 100 ? table.Close("target")
                : frame == 115 ? table.Open("target")
                : table;
            Assert.Equal(frame >= 108 ? 1 : 0, frame is >= 100 and < 108 ? 0 : table.Coil("kicker").Kicks);
            table.Wait(1.Ms());
        }

        table.Wait(150.Ms());
        Assert.Equal(["+target", "-target"], changes);
        Assert.All(Enumerable.Range(1, lit), i => Assert.Equal(At(200, i), table.Light("strip", i)));
    }

    [Theory]
    [InlineData("1.0.0.4", "lamp", 255)]
    [InlineData("1.0.0.4", "lamp_high_side", 255)]
    [InlineData("2.0.0.5", "lamp", 255)]
    [InlineData("2.3.0.5", "lamp", 135)]
    [InlineData("2.3.0.5", "lamp_high_side", 135)]
    public void Incandescents_are_lit_one_by_one_and_dimmed_where_the_card_can(string firmware, string wing, int half)
    {
        using var table = Table.Start(Machines.Small(firmware).Replace("input, lamp]", $"input, {wing}]"));
        var layer = table.Machine.Lights.CreateLayer(0);

        layer.Set(table.LightNamed("lamp", 2), Red);
        layer.Set(table.LightNamed("lamp", 8), new Colour(128, 128, 128));

        for (var look = 0; look < 10; look++)
        {
            table.Wait(300.Ms());
            Assert.Equal([0, 255, 0, 0, 0, 0, 0], Enumerable.Range(1, 7).Select(i => (int)table.Light("lamp", i).Brightness));
            Assert.InRange(table.Light("lamp", 8).Brightness, half - 8, half);
        }
    }

    [Fact]
    public void The_lamp_matrix_stops_its_blinking_and_shows_what_is_set()
    {
        using var table = Table.Start(
            """
            platforms: { 0: { type: opp, board: cobrapin_xpansion } }
            lights: { insert: { at: 0-0-42, type: lamp_matrix } }
            """
        );

        table.Machine.Lights.CreateLayer(0).Set(table.LightNamed("insert"), Colour.White);

        for (var look = 0; look < 4; look++)
        {
            table.Wait(700.Ms());
            Assert.Equal([42], Enumerable.Range(0, 64).Where(lamp => table.Card().MatrixLampLevel(lamp) > 0));
        }
    }

    [Fact]
    public void The_lamps_of_sixteen_cards_change_25_times_a_second()
    {
        var lamps = string.Join(", ", Enumerable.Range(0, 16).Select(card => $"l{card}: {{ at: 0-{card}-0, type: lamp }}"));
        using var table = Table.Start($"platforms: {{ 0: {{ type: opp, port: ttyA }} }}\nlights: {{ {lamps} }}");
        var (layer, writes) = (table.Machine.Lights.CreateLayer(0), table.RecordWrites());

        table.Machine.Lights.All.ToList().ForEach(lamp => layer.Blink(lamp, Red, 80.Ms()));
        table.Wait(4.Seconds());

        var frames = writes
            .Where(write => write[1] == 0x13)
            .SelectMany(write => write.Chunk(8))
            .CountBy(frame => frame[0])
            .ToList();
        Assert.Equal(16, frames.Count);
        Assert.All(frames, card => Assert.InRange(card.Value, 99, 101));
    }

    [Fact]
    public void Psoc_pixels_show_exact_colours_steadily_and_leave_the_rest_of_the_string_dark()
    {
        using var table = Table.Start(PsocStrip);
        var layer = table.Machine.Lights.CreateLayer(0);
        Colour At(int i) => new((byte)(i % 31), 200, 7);

        Enumerable.Range(1, 64).ToList().ForEach(i => layer.Set(table.LightNamed("strip", i), At(i)));

        for (var look = 0; look < 4; look++)
        {
            table.Wait(700.Ms());
            Assert.All(Enumerable.Range(1, 64), i => Assert.Equal(At(i), table.Light("strip", i)));
            Assert.Equal([200, 1, 7], table.Card().Pixels[..3].ToArray());
            Assert.False(table.Card().Pixels[(3 * 64)..].ContainsAnyExcept((byte)0));
        }
    }

    [Fact]
    public void With_more_colours_than_the_table_holds_a_pixel_gets_the_nearest_until_there_is_room()
    {
        using var table = Table.Start(PsocStrip);
        var layer = table.Machine.Lights.CreateLayer(0);
        Enumerable.Range(1, 31).ToList().ForEach(i => layer.Set(table.LightNamed("strip", i), new Colour((byte)(8 * i), 0, 0)));

        table.Wait(300.Ms());
        layer.Set(table.LightNamed("strip", 40), new Colour(82, 0, 0));
        Assert.Equal(new Colour(80, 0, 0), table.Wait(100.Ms()).Light("strip", 40));

        layer.Clear(table.LightNamed("strip", 1));
        Assert.Equal(new Colour(82, 0, 0), table.Wait(100.Ms()).Light("strip", 40));
    }

    [Fact]
    public void A_servo_moves_between_its_widths_and_goes_limp_on_exit()
    {
        using var table = Table.Start(
            """
            platforms: { 0: { type: opp, board: cobrapin_0 } }
            servos: { head: { at: 0-0-10, min: 0.6ms, max: 2.4ms } }
            """
        );
        var pin = table.Simulation.Hardware.Pin<IServoPin>(0);

        table.Machine.Servos["head"].MoveTo(0.25);
        table.Wait(30.Ms());
        Assert.Equal(1050.Us(), pin.Width);
        Assert.Equal(1050.Us(), table.Card().ServoWidth(2));

        table.Machine.Stop();
        table.WaitUntil(() => table.Machine.IsStopped).Wait(20.Ms());
        Assert.Equal(TimeSpan.Zero, pin.Width);
    }
}
