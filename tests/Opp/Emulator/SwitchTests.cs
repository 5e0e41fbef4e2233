using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

public sealed class SwitchTests
{
    [Theory]
    [InlineData("2.3.0.5", 0.8, 0)]
    [InlineData("2.3.0.5", 0.85, 1)]
    [InlineData("1.0.0.4", 1.6, 0)]
    [InlineData("1.0.0.4", 1.7, 1)]
    public void A_closure_counts_after_17_passes(string version, double closedMs, int kicks)
    {
        using var bench = With(version).Send("20 14 00 01 0a 00").Close(0).Wait(closedMs).Open(0).Wait(10);
        Assert.Equal(kicks, bench.Card.Coil(0).Kicks);
    }

    [Theory]
    [InlineData("2.3.0.5", "06 02 00 03", "00 00 ff ef")]
    [InlineData("2.3.0.5", "08 01 0a 05", "00 00 0f 0e")]
    [InlineData("2.3.0.5", "06 03 03 03", "00 00 00 00")]
    [InlineData("2.3.0.5", "08 03 03 03", "00 00 00 00")]
    [InlineData("1.0.0.4", "01 07 06 02", "ff fe 00 0f")]
    public void Only_inputs_read_1_when_open(string version, string wings, string expected)
    {
        using var bench = With(version, wings);
        Assert.Equal(expected, bench.Read("08"));
    }

    [Fact]
    public void Input_0_of_an_STM32_pixel_wing_keeps_its_start_up_value()
    {
        using var bench = With("2.3.0.5", "06 02 00 00");
        Assert.Equal("00 00 ff ed", bench.Close(0).Close(1).Wait(5).Read("08"));
        Assert.Equal("00 00 ff ee", bench.Restart().Open(0).Open(1).Wait(5).Read("08"));
    }

    [Fact]
    public void A_solenoid_wings_input_takes_an_edge_mode_only_live()
    {
        using var bench = With(
            Setup("2.3.0.5", "01 02 00 00") with
            {
                Inputs = new Dictionary<int, byte> { [0] = 1, [8] = 1 },
            }
        );
        Assert.Equal("00 00 fe 0f", bench.Read("08"));
        Assert.Equal("00 00 fe 0f", bench.Send("20 15 00 01").Read("08"));
        Assert.Equal("00 00 fe 0e", bench.Read("08"));
    }

    [Fact]
    public void An_input_that_is_already_at_the_watched_level_reports_an_edge()
    {
        using var bench = With("2.3.0.5", "02 00 00 00").Close(0).Wait(5).Send("20 15 00 01");
        Assert.Equal("00 00 00 ff", bench.Read("08"));
        Assert.Equal("00 00 00 fe", bench.Read("08"));
    }

    [Fact]
    public void A_read_is_answered_at_its_command_byte()
    {
        using var bench = With("2.3.0.5");
        Assert.Equal("20 08 ff ff 0f 0f 99", bench.Write("20 08").Wait(1).Take());
    }

    [Theory]
    [InlineData("1.0.0.4", "01 01 05 04", "00 08 00 00 00 00 00 00")]
    [InlineData("2.3.0.5", "01 01 04 05", "00 08 00 00 00 00 00 00")]
    [InlineData("2.0.1.0", "01 01 0a 05", "00 00 00 00 00 00 00 00")]
    [InlineData("2.1.0.0", "01 01 0a 05", "00 00 00 00 00 00 08 00")]
    [InlineData("2.2.0.0", "01 01 0a 05", "ff f7 ff ff ff ff ff ff")]
    [InlineData("2.3.0.5", "01 01 05 04", "00 00 00 00 00 00 00 00")]
    [InlineData("1.0.0.4", "01 01 04 05", "")]
    public void The_matrix_reads_by_its_wings_and_firmware(string version, string wings, string expected)
    {
        using var bench = With(version, wings).Close(43).Wait(10);
        Assert.Equal(expected, bench.Read("19"));
    }

    [Theory]
    [InlineData("0.2.0.4", "00")]
    [InlineData("0.2.0.5", "01")]
    public void The_matrix_keeps_a_closure_until_it_is_read(string version, string firstByte)
    {
        using var bench = With(version, "01 01 05 04").Close(32).Wait(10).Open(32).Wait(10);
        Assert.StartsWith(firstByte, bench.Read("19"));
        Assert.StartsWith("00", bench.Read("19"));
    }

    [Theory]
    [InlineData(0, 0, 3, "00")]
    [InlineData(0, 0, 4.1, "01")]
    [InlineData(4, 8, 12, "00")]
    [InlineData(4, 8, 15, "01")]
    [InlineData(1, 1, 1, "01")]
    public void Saved_input_bytes_16_and_17_time_the_matrix(byte passes, byte scans, double closedMs, string firstByte)
    {
        var saved = new Dictionary<int, byte> { [16] = passes, [17] = scans };
        using var bench = With(Setup("2.3.0.5", "01 01 04 05") with { Inputs = saved });
        Assert.StartsWith(firstByte, bench.Close(32).Wait(closedMs).Open(32).Read("19"));
    }
}
