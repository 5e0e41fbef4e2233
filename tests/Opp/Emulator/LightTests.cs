using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

public sealed class LightTests
{
    /// <summary>Lamps 0 to 3 begin on, off, slow and fast. The result has a letter for each: 1, 0, s or f.</summary>
    [Theory]
    [InlineData("00", "01sf", "00s1")]
    [InlineData("01", "00s1", "01sf")]
    [InlineData("02", "1111", "1111")]
    [InlineData("03", "00sf", "00sf")]
    [InlineData("04", "1sss", "ssss")]
    [InlineData("05", "1fff", "ffff")]
    [InlineData("06", "1000", "1000")]
    [InlineData("07", "1111", "1111")]
    [InlineData("80", "0000", "0000")]
    [InlineData("81", "1111", "1111")]
    [InlineData("82", "ssss", "ssss")]
    [InlineData("84", "ffff", "ffff")]
    [InlineData("85", "1111", "1111")]
    public void Each_lamp_command_acts_as_its_family_does(string action, string onPsoc, string onStm32)
    {
        Assert.Equal((onPsoc, onStm32), (Watch("1.0.0.4"), Watch("2.3.0.5")));

        string Watch(string version)
        {
            using var bench = With(version, "03 02 02 02");
            bench.Send("20 13 07 00 00 00 01", "20 13 04 00 00 00 04", "20 13 05 00 00 00 08", $"20 13 {action} 00 00 00 0f");
            var (early, late) = (Levels(bench.Wait(400)), Levels(bench.Wait(960)));
            return string.Concat(early.Zip(late, (first, second) => first ? (second ? '1' : 'f')
                    : second ? 's'
                    : '0'));
        }

        static bool[] Levels(Bench bench) => [.. Enumerable.Range(0, 4).Select(lamp => bench.Card.LampLevel(lamp) == 1)];
    }

    [Fact]
    public void A_PSoC_changes_its_lamps_every_40_ms()
    {
        using var bench = With("1.0.0.4", "03 02 02 02").Write(Frames("20 13 07 00 00 00 01"));
        Assert.Equal(0, bench.Wait(19).Card.LampLevel(0));
        Assert.Equal(1, bench.Wait(1).Card.LampLevel(0));
    }

    [Theory]
    [InlineData("2.0.0.5", 0)]
    [InlineData("2.0.1.0", 17 / 32.0)]
    public void A_lamps_brightness_shows_only_once_the_start_up_blink_is_stopped(string version, double level)
    {
        using var bench = With(version, "03 02 02 02").Send("20 40 10 00 00 01 00 00 80");
        Assert.Equal(0, bench.Card.LampLevel(0));
        Assert.Equal(1, bench.Wait(1280).Card.LampLevel(0));
        Assert.Equal(level, bench.Send("20 13 07 00 00 00 00", "20 40 10 00 00 01 00 00 80").Card.LampLevel(0));
    }

    [Theory]
    [InlineData("2.0.1.0", 0)]
    [InlineData("2.1.0.0", 1)]
    public void The_lamp_matrix_blinks_until_its_first_write(string version, double lit)
    {
        using var bench = With(version, "0b 0c 01 01").Wait(1280);
        Assert.Equal(lit, bench.Card.MatrixLampLevel(5));
        bench.Send("20 40 20 06 00 01 00 00 ff");
        Assert.Equal((0, lit), (bench.Card.MatrixLampLevel(5), bench.Card.MatrixLampLevel(6)));
    }

    [Theory]
    [InlineData("2.2.0.1", 0)]
    [InlineData("2.2.0.2", 1500)]
    public void A_servo_needs_a_saved_position(string version, int microseconds)
    {
        using var bench = With(Setup(version) with { Inputs = new Dictionary<int, byte> { [10] = 150 } });
        bench.Send("20 15 0b 96", "20 40 30 03 00 01 00 00 96");
        Assert.Equal((microseconds.Us(), TimeSpan.Zero), (bench.Card.ServoWidth(2), bench.Card.ServoWidth(3)));
    }

    [Fact]
    public void A_fade_moves_in_steps_of_10_ms_and_a_shorter_one_is_immediate()
    {
        using var bench = With(Setup("2.3.0.5", "06 01 02 02") with { PixelCount = 1 });
        bench.Send("20 40 00 00 00 01 00 64 64", "20 40 00 01 00 01 00 09 64");
        Assert.Equal("00 64 00", Hex(bench.Card.Pixels));
        Assert.Equal("1e 64 00", Hex(bench.Wait(35).Card.Pixels));
        Assert.Equal("07 64 00", Hex(bench.Send("20 40 00 00 00 01 00 00 07").Wait(20).Card.Pixels));
    }

    [Theory]
    [InlineData("2.3.0.5", "04 02 01 02 03 04", "01 02 03 04 01 02 03 04", false)]
    [InlineData("2.3.0.5", "03 03 ff ff ff ff", "ff 00 00 00 ff 00 00 00 ff", false)]
    [InlineData("2.2.0.2", "03 01 01 02 03 a5", "01 02 03", false)]
    [InlineData("2.2.0.3", "03 01 01 02 03 a5", "01 02 03", true)]
    [InlineData("2.3.0.5", "04 00 01 02 03 04", "", false)]
    public void An_STM32s_pixel_set_up_waits_for_a_save_and_a_restart(string version, string setUp, string pixels, bool isClocked)
    {
        using var bench = With(version, "06 01 02 02").Send("20 0c").Wait(100).Send($"20 12 {setUp} {Repeat("00", 91)}");
        Assert.Equal(768, bench.Send("20 0b").Wait(100).Card.Pixels.Length);
        Assert.Equal((pixels, isClocked), (Hex(bench.Restart().Card.Pixels), bench.Card.HasClockedPixels));
        Assert.Equal(pixels == "", bench.Chain.Abuses.Any());
    }

    [Fact]
    public void A_PSoCs_pixels_start_by_blinking_white_and_have_five_modes()
    {
        using var bench = With(Setup("1.0.0.4", "01 02 06 02") with { PixelCount = 5 });
        bench.Send("20 11 01 c8 00 00", "20 16 01 21", "20 16 02 41", "20 16 03 61", "20 16 04 e1");
        Assert.Equal("00 00 00 c8 00 00 32 00 00 c8 00 00 c8 00 00", Hex(bench.Wait(300).Card.Pixels));
        Assert.Equal("ff ff ff 00 00 00 c8 00 00 00 00 00 c8 00 00", Hex(bench.Wait(960).Card.Pixels));
    }

    [Fact]
    public void A_colour_table_is_applied_despite_a_bad_CRC_but_its_count_is_not()
    {
        using var bench = With(Setup("1.0.0.4", "01 02 06 02") with { PixelCount = 1 }).Send("20 16 00 80");
        var frame = Bytes(Frames($"20 12 {Repeat("07", 97)}"));
        frame[^1]++;
        Assert.Equal("07 07 07", Hex(bench.Write(Hex(frame)).Wait(60).Card.Pixels));
    }
}
