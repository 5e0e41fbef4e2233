using Backbox.Controller.Hardware.Emulation;

namespace Backbox.Tests.Mpf;

public class WiringTests
{
    [Theory]
    [InlineData("ports: COM3", "5", "0", "port: COM3")]
    [InlineData("ports: /dev/serial/by-id/usb-x", "/dev/serial/by-id/usb-x-0-5", "0", "port: /dev/serial/by-id/usb-x")]
    [InlineData("ports: COM3", "1-0-5", "1", "port: COM3")]
    [InlineData("ports: 'COM4, COM3'", "3-0-5", "3", "serial: 3")]
    [InlineData("ports: [COM3, COM4], chains: { 0: COM4, 1: COM3 }", "0-0-5", "0", "port: COM4")]
    [InlineData("ports: [COM3, COM4], chains: { left: COM4 }", "left-0-5", "left", "port: COM4")]
    [InlineData("ports: [COM3, COM4], chains: { 0: COM4 }", "7-0-5", "7", "serial: 7")]
    public void A_chain_is_found_by_its_port_or_by_its_serial_number_as_under_MPF(
        string opp,
        string number,
        string platform,
        string where
    )
    {
        using var moved = Moved.From(
            $"coils: {{ c: {{ number: {number} }} }}",
            hardware: $"hardware: {{ platform: opp }}\nopp: {{ {opp} }}"
        );
        Assert.Equal($"type: opp, {where}", moved.Entry(platform));
        Assert.Equal($"at: {platform}-0-5, pulse: 10ms", moved.Entry("c"));
        Assert.Empty(moved.CheckErrors());
    }

    [Fact]
    public void Two_chains_on_one_port_are_a_fault_and_stay_apart()
    {
        using var moved = Moved.From("coils: { a: { number: 0-0-5 }, b: { number: 1-0-5 } }");
        Assert.Equal("type: opp, serial: 1", moved.Entry("1"));
        Assert.Contains("no port for some of the chains 0, 1", Assert.Single(moved.Notes(NoteKind.Fault)));
    }

    [Theory]
    [InlineData("matrix_strobe_low", "NO", 0)]
    [InlineData("matrix_strobe", "NO", 0)]
    [InlineData("matrix_strobe", "'NC'", 1)]
    public void A_matrix_switch_is_active_on_the_same_bit_as_under_MPF_on_either_kind_of_wing(
        string wing,
        string type,
        int activeBit
    )
    {
        using var moved = Moved.From($"switches: {{ s: {{ number: 0-41, type: {type} }} }}");
        moved.Folder.Write(
            "machine.yaml",
            moved.Yaml.Replace("type: opp", $"type: opp, cards: [[input, input, {wing}, matrix_return]]")
        );
        var bit = -1;

        // MPF takes the eight bytes of the reply (19) as one number, whose lowest bit is switch 32.
        moved.Table.Cable("0").ToHost = reply =>
        {
            bit = reply.IndexOf<byte>([0x20, 0x19]) is >= 0 and var at ? (reply[at + 8] >> 1) & 1 : bit;
            return reply;
        };
        Assert.Equal((true, activeBit), (moved.Table.Close("s").Wait(50.Ms()).Machine.Switches["s"].IsActive, bit));
        Assert.Equal((false, 1 - activeBit), (moved.Table.Open("s").Wait(50.Ms()).Machine.Switches["s"].IsActive, bit));
    }

    [Fact]
    public void A_switch_keeps_its_polarity_window_tags_and_key()
    {
        using var moved = Moved.From(
            """
            switches:
              s_Opto: { number: 0-8, type: nc, ignore_window_ms: 700 ms, tags: "lanes, playfield_active, lanes", x: 0.25, y: 0.5 }
              s_open: { number: 0-9, type: NO, debounce: quick }
            keyboard:
              "?": { switch: S_OPTO }
              ctrl+x: { switch: s_open }
              q: { switch: s_opne }
            """
        );
        Assert.Equal(
            "at: 0-0-8, normally_closed: true, ignore_repeats: 700ms, key: \"?\", tags: [lanes, playfield], position: [0.25, 0.5]",
            moved.Entry("s_Opto")
        );
        Assert.Equal("at: 0-0-9", moved.Entry("s_open"));
        Assert.Equal(
            ["config/config.yaml:8: key \"q\": there is no switch \"s_opne\"; did you mean \"s_open\"?"],
            moved.Notes(NoteKind.Fault)
        );
        Assert.Equal(2, moved.Notes(NoteKind.LeftOut).Length);
    }

    [Theory]
    [InlineData("number: 0-2", "000000000000112233")]
    [InlineData("number: 0-2, type: grb, subtype: led", "000000000000221133")]
    [InlineData("start_channel: 0-0-4, type: grbw", "000000001100221100")]
    [InlineData("previous: first, type: bgr", "000000332211000000")]
    [InlineData(
        "channels: { red: { number: 0-0-7 }, green: [{ number: 0-0-6 }], blue: { number: 0-0-8 } }",
        "000000000000221133"
    )]
    public void A_pixel_lights_the_bytes_that_MPF_lit(string light, string bytes)
    {
        using var moved = Moved.From(
            $$"""
            lights:
              l: { {{light}} }
              first: { number: 0-0 }
            """
        );
        moved.Lua("light.l:set(0x112233)");
        Assert.Equal(bytes, StringOf(moved, 9));
    }

    [Fact]
    public void Channels_that_are_not_one_run_become_lights_of_their_own_and_the_next_light_keeps_its_place()
    {
        using var moved = Moved.From(
            """
            lights:
              odd:  { channels: { red: { number: 0-0-1 }, blue: { number: 0-0-5 } } }
              next: { previous: odd, type: ww }
              last: { previous: next, type: rgb }
            """
        );
        Assert.Equal("channel: 0-0-5, type: b, tags: [odd]", moved.Entry("odd_blue"));
        Assert.Equal("channel: 0-0-7, type: w, tags: [next]", moved.Entry("next_white_2"));
        Assert.Equal("channel: 0-0-8, type: rgb", moved.Entry("last"));
        Assert.Empty(moved.CheckErrors());
    }

    [Fact]
    public void A_strip_is_a_row_and_lights_may_follow_its_members()
    {
        using var moved = Moved.From(
            """
            light_stripes:
              strip: { number_template: "0-0-{}", number_start: 2, count: 5, light_template: { type: grb, tags: gi } }
            neoseg_displays:
              digits: { previous: after, size: 2digit, light_template: { type: w, subtype: led } }
            lights:
              after: { previous: strip_light_4, type: rgbw }
            """
        );
        Assert.Equal("at: 0-0-2, type: grb, count: 5, tags: [gi, strip]", moved.Entry("strip"));
        Assert.Equal("after: strip, type: rgbw", moved.Entry("after"));
        Assert.Equal("after: after, type: w, count: 30, tags: [digits]", moved.Entry("digits"));
        Assert.Empty(moved.CheckErrors());
    }

    [Fact]
    public void Version_4_sent_green_first_and_its_matrix_lights_are_incandescent()
    {
        using var moved = Moved.From("leds: { led: { number: 0-1 } }\nmatrix_lights: { lamp: { number: 1-9 } }", version: 4);
        Assert.Equal("at: 0-0-1, type: grb", moved.Entry("led"));
        Assert.Equal("at: 0-1-9, type: lamp", moved.Entry("lamp"));
    }

    [Theory]
    [InlineData(5, "0-9", "", "lamp", 1)]
    [InlineData(6, "0-9", "", "lamp_matrix", 1)]
    [InlineData(5, "0-40", "", "lamp_matrix", 0)]
    [InlineData(6, "0-9", "pixel: { number: 0-0 }", "lamp", 0)]
    [InlineData(6, "1-9", "", "lamp", 0)]
    public void Subtype_matrix_is_told_apart_by_what_else_is_on_the_card(
        int version,
        string number,
        string other,
        string type,
        int guesses
    )
    {
        using var moved = Moved.From($"lights: {{ l: {{ number: {number}, subtype: matrix }}, {other} }}", version);
        Assert.EndsWith($"type: {type}", moved.Entry("l"));
        Assert.Equal(guesses, moved.Notes(NoteKind.Review).Length);
        Assert.Empty(moved.CheckErrors());
    }

    [Fact]
    public void Lights_that_MPF_dimmed_are_no_brighter()
    {
        using var moved = Moved.From(
            """
            light_settings: { default_color_correction_profile: dim, color_correction_profiles: { dim: { whitepoint: [0.5, 0.5, 0.5] } } }
            lights: { l: { number: 0-0 } }
            """
        );
        moved.Lua("light.l:set('white')");
        Assert.Equal("2d2d2d", StringOf(moved, 3));
    }

    [Theory]
    [InlineData("servo_min: 0.4, servo_max: 0.8", 1530, 1930)]
    [InlineData("", 1270, 2290)]
    [InlineData("servo_min: 0.8, servo_max: 0.3, reset_position: 0", 2040, 890)]
    public void A_servo_gets_the_pulse_widths_that_MPF_sent(string range, int resetUs, int openUs)
    {
        using var moved = Moved.From($"servos: {{ door: {{ number: 0-0-9, positions: {{ 0.9: open_door }}, {range} }} }}");
        var pin = moved.Table.Wait(100.Ms()).Simulation.Hardware.Pin<IServoPin>(0);
        Assert.Equal(resetUs.Us(), pin.Width);
        moved.Lua("emit('open_door')");
        Assert.Equal(openUs.Us(), pin.Width);
    }

    [Fact]
    public void Devices_on_other_platforms_are_listed_with_those_that_need_them()
    {
        using var moved = Moved.From(
            """
            switches: { s: { number: 0-1 }, far: { number: 7, platform: rpi } }
            coils: { c: { number: 0-4 } }
            autofire_coils: { a: { switch: far, coil: c } }
            lights: { l: { number: 3, default_on_color: red } }
            """,
            hardware: "hardware: { platform: 'opp, rpi', lights: fadecandy }\nopp: { ports: COM3 }"
        );
        Assert.Equal(
            [
                "config/config.yaml:2: switches on the platform rpi: far (line 2)",
                "config/config.yaml:4: autofire_coils with a switch that is not carried over: a (line 4)",
                "config/config.yaml:5: lights on the platform fadecandy: l (line 5)",
            ],
            moved.Notes(NoteKind.LeftOut)
        );
        Assert.Empty(moved.CheckErrors());
    }

    /// <summary>The first bytes of the card's pixel string, as the fade commands (40) have left them.</summary>
    private static string StringOf(Moved moved, int length)
    {
        var bytes = new byte[256];
        for (
            var rest = moved.Sent.AsSpan();
            rest.IndexOf<byte>([0x20, 0x40, 0x00]) is >= 0 and var at;
            rest = rest[(at + 8 + rest[at + 5])..]
        )
        {
            rest.Slice(at + 8, rest[at + 5]).CopyTo(bytes.AsSpan(rest[at + 3]));
        }

        return Convert.ToHexStringLower(bytes, 0, length);
    }
}
