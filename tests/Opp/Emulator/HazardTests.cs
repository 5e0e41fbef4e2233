using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

/// <summary>The ways to fire or lock on a coil, by their labels in docs/opp.md.</summary>
public sealed class HazardTests
{
    private const string Kick0 = "20 07 00 01 00 01";
    private const string ClearAll = "20 07 00 00 ff ff";
    private const string Pulse0 = "20 14 00 02 32 00";
    private const string Flipper0 = "20 14 00 21 1e 04";

    public static TheoryData<string> BothFamilies => ["1.0.0.4", "2.3.0.5"];

    [Theory]
    [MemberData(nameof(BothFamilies))]
    public void H1_what_a_host_says_as_it_leaves_still_acts_and_nothing_ends_it(string version)
    {
        using var bench = With(version).Write(Frames("20 14 00 04 00 00", Kick0));
        bench.HangUp();
        Assert.Equal(1, bench.Wait(3_600_000).Duty(0));
    }

    [Theory]
    [InlineData("0.1.1.0", false, false)]
    [InlineData("0.2.0.0", true, true)]
    [InlineData("1.0.0.0", true, true)]
    [InlineData("1.0.0.4", false, false)]
    [InlineData("2.2.0.3", false, false)]
    [InlineData("2.3.0.0", true, false)]
    [InlineData("2.3.0.5", true, false)]
    [InlineData("2.4.0.0", false, false)]
    public void H2_and_H3_a_config_leaves_a_high_output_high(string version, bool sticks, bool outlastsAnother)
    {
        using var bench = With(version).Send(Pulse0, Kick0).Send(Pulse0).Wait(1000);
        Assert.Equal(sticks, bench.Card.Coil(0).IsHigh);
        Assert.Equal(outlastsAnother, bench.Send(Pulse0).Card.Coil(0).IsHigh);
        Assert.False(bench.Send(Kick0).Wait(60).Card.Coil(0).IsDriven);
        Assert.Empty(bench.Chain.Abuses);
    }

    [Fact]
    public void H2_two_configs_in_one_packet_count_as_one()
    {
        using var bench = With("2.3.0.5").Send(Pulse0, Kick0).Send(Pulse0, Pulse0);
        Assert.Equal(1, bench.Duty(0));
    }

    [Fact]
    public void H2_a_hold_of_4_in_16_sticks_4_times_in_16() =>
        Assert.Equal(
            8,
            Enumerable
                .Range(0, 32)
                .Count(slot =>
                {
                    using var bench = With("2.3.0.5").Send(Flipper0).Close(0).Wait(50 + (slot * 0.5));
                    return bench.Send("20 14 00 02 00 00").Duty(0) == 1;
                })
        );

    [Theory]
    [InlineData(32, new int[0])]
    [InlineData(34, new[] { 5 })]
    [InlineData(64, new[] { 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 })]
    public void H4_too_many_reply_bytes_turn_holds_to_full_power(int count, int[] harmed)
    {
        using var bench = With("2.3.0.5", "01 01 01 01").Send($"20 06 {Repeat("21 1e 04", 16)}");
        bench.Write(Repeat("ff", count)).Wait(5);
        var solenoids = Enumerable.Range(0, 16).ToList();
        solenoids.ForEach(solenoid => bench.Close((solenoid / 4 * 8) + (solenoid % 4)));
        bench.Wait(300);
        Assert.All(solenoids, solenoid => Assert.Equal(harmed.Contains(solenoid) ? 1 : 0.25, bench.Duty(solenoid)));
        Assert.Equal(harmed.Length > 0, bench.Chain.Abuses.Any(abuse => abuse.Contains("H4")));
    }

    [Theory]
    [MemberData(nameof(BothFamilies))]
    public void H5_and_H6_a_kick_bit_without_auto_clear_fires_for_ever(string version)
    {
        using var bench = With(version).Send("20 14 00 00 14 00", "20 07 00 03 00 03");
        Assert.Equal(0.5, bench.Duty(0, 4000), 0.01);
        Assert.Equal(0.333, bench.Duty(1), 0.01);
    }

    [Theory]
    [MemberData(nameof(BothFamilies))]
    public void H7_a_value_bit_outside_the_mask_fires(string version)
    {
        using var bench = With(version).Send(Pulse0, "20 07 00 01 00 00");
        Assert.True(bench.Card.Coil(0).IsHigh);
    }

    [Theory]
    [InlineData("2.3.0.5", 0.25)]
    [InlineData("1.0.0.4", 0)]
    public void H8_a_config_straight_after_a_kick_takes_it_over(string version, double duty)
    {
        using var bench = With(version).Send(Pulse0, Kick0, Flipper0).Wait(10);
        Assert.Equal(duty > 0, bench.Card.Coil(0).IsHigh);
        Assert.Equal(duty, bench.Wait(100).Duty(0));
    }

    [Theory]
    [InlineData("1.0.0.4", "01 01 05 04")]
    [InlineData("2.3.0.5", "01 01 04 05")]
    public void H9_a_matrix_switch_never_lets_go(string version, string wings)
    {
        using var bench = With(version, wings).Send("20 14 00 04 00 00", "20 17 20 00").Close(32).Wait(10).Open(32).Wait(10);
        Assert.Equal(1, bench.Send("20 17 20 80").Duty(0));
    }

    [Theory]
    [MemberData(nameof(BothFamilies))]
    public void H10_a_kick_during_a_switchs_hold_keeps_it_on(string version)
    {
        using var bench = With(version).Send("20 14 00 03 1e 04").Close(0).Wait(50).Send(Kick0).Open(0).Wait(500);
        Assert.True(bench.Card.Coil(0).IsDriven);
        Assert.False(bench.Send(ClearAll).Card.Coil(0).IsDriven);
    }

    [Theory]
    [InlineData("20 17 00 00", 0)]
    [InlineData("20 14 00 03 0a 00", 1)]
    [InlineData("20 15 00 00", 1)]
    [InlineData("20 15 01 00", 0)]
    [InlineData("20 09 0000000000000000 0000000000000000 0000000000000000 0000000000000000", 1)]
    public void H11_a_closed_switch_fires_when_its_debounce_restarts(string frame, int kicks)
    {
        using var bench = With("1.0.0.4").Close(0).Wait(10).Send(Pulse0, "20 17 00 00").Send(frame).Wait(10);
        Assert.Equal(kicks, bench.Card.Coil(0).Kicks);
    }

    [Fact]
    public void H12_a_config_forgets_the_rest_but_keeps_the_mapping_and_the_kick_bit()
    {
        const string Slow = "20 14 00 02 0a 70";
        using var bench = With("2.3.0.5").Send(Slow, "20 17 10 00", Kick0).Wait(15).Send(Kick0);
        Assert.Equal(1, bench.Card.Coil(0).Kicks);
        Assert.Equal(2, bench.Send(Slow).Card.Coil(0).Kicks);
        Assert.Equal(3, bench.Wait(100).Close(16).Wait(2).Card.Coil(0).Kicks);
    }

    [Theory]
    [InlineData("1.0.0.4", true)]
    [InlineData("2.3.0.5", true)]
    [InlineData("2.4.0.0", false)]
    public void H13_an_erase_freezes_the_outputs_until_a_config(string version, bool freezes)
    {
        using var bench = With(version).Send(Pulse0, Kick0).Send("20 0c").Wait(200).Send("20 07 00 02 00 03");
        Assert.Equal(freezes, bench.Card.Coil(0).IsHigh);
        Assert.Equal(freezes, bench.Card.Coil(1).Kicks == 0);
        Assert.False(bench.Send($"20 06 {Repeat("02 00 00", 16)}").Card.Coil(0).IsHigh);
    }

    [Theory]
    [InlineData("0.1.1.0", "17")]
    [InlineData("1.0.0.4", "0a")]
    [InlineData("1.0.0.4", "1a")]
    [InlineData("1.0.0.4", "40")]
    [InlineData("2.0.0.0", "0f")]
    [InlineData("2.0.0.0", "10")]
    [InlineData("2.2.0.3", "1b")]
    [InlineData("2.3.0.5", "0a")]
    public void H14_the_data_of_an_unknown_command_is_obeyed(string version, string command)
    {
        using var bench = With(version).Send(Pulse0).Write($"20 {command} {Frames(Kick0)}").Wait(5);
        Assert.Equal("ff", bench.Take());
        Assert.True(bench.Card.Coil(0).IsHigh);
        Assert.Contains("H14", Assert.Single(bench.Chain.Abuses));
    }

    [Theory]
    [InlineData("1.0.0.4", "02 02 02 02", Pulse0, true)]
    [InlineData("2.3.0.5", "08 02 02 02", Pulse0, true)]
    [InlineData("2.4.0.0", "02 02 02 02", Pulse0, false)]
    [InlineData("1.0.0.4", "01 02 02 02", "20 16 00 80", true)]
    [InlineData("1.0.0.4", "01 02 06 02", "20 16 00 80", false)]
    [InlineData("2.3.0.5", "01 02 02 02", "20 12", true)]
    [InlineData("2.4.0.0", "01 02 02 02", "20 12", false)]
    public void H15_a_frame_for_a_missing_wing_hangs_the_card(string version, string wings, string frame, bool hangs)
    {
        using var bench = With(version, wings).Send(frame == "20 12" ? $"{frame} {Repeat("00", 97)}" : frame);
        Assert.Equal(hangs, bench.Read("02") == "");
        Assert.Equal(hangs, bench.Chain.Abuses.Any(abuse => abuse.Contains("H15")));
    }

    [Theory]
    [InlineData("1.0.0.4", "20 0f 80 ff 00 00 00 01", true)]
    [InlineData("1.0.0.4", "20 10 01 f0 80 00 00 00", true)]
    [InlineData("1.0.0.4", "20 11 20 01 02 03", true)]
    [InlineData("1.0.0.4", "20 14 10 02 00 00", true)]
    [InlineData("1.0.0.4", "20 15 20 00", true)]
    [InlineData("1.0.0.4", "20 17 60 00", true)]
    [InlineData("2.1.0.0", "20 14 10 02 00 00", true)]
    [InlineData("2.1.0.0", "20 40 10 1f 00 02 00 00 01 02", true)]
    [InlineData("2.2.0.0", "20 14 10 02 00 00", false)]
    [InlineData("2.2.0.0", "20 40 10 1f 00 02 00 00 01 02", false)]
    [InlineData("2.3.0.5", "20 1b 00 10", false)]
    public void H15_an_unchecked_index_hangs_the_card_with_its_coil_on(string version, string frame, bool hangs)
    {
        using var bench = With(version, "01 03 06 02").Send(Pulse0, Kick0).Send(frame).Send(frame).Wait(500);
        Assert.Equal(hangs, bench.Card.Coil(0).IsHigh);
        Assert.Single(bench.Chain.Abuses);
        Assert.False(bench.Restart().Card.Coil(0).IsHigh);
    }

    [Theory]
    [InlineData("1.0.0.4", true)]
    [InlineData("2.3.0.5", true)]
    [InlineData("2.4.0.0", false)]
    public void H16_a_kick_off_the_solenoid_wings_flashes_a_lamp_and_closes_an_input(string version, bool drives)
    {
        using var bench = With(version, "01 03 02 02").Send("20 13 07 00 00 00 00", $"20 06 {Repeat("02 14 00", 16)}").Wait(50);
        Assert.Equal(drives ? 1 : 0, bench.Send("20 07 01 10 01 10").Card.LampLevel(12));
        Assert.Equal(drives ? "ff ef 00 0f" : "ff ff 00 0f", bench.Wait(50).Read("08"));
        Assert.Equal(drives ? 2 : 0, bench.Chain.Abuses.Count(abuse => abuse.Contains("H16")));
        Assert.Equal("ff ff 00 0f", bench.Restart().Write("f0 ff").Wait(5).Read("08"));
    }

    [Theory]
    [MemberData(nameof(BothFamilies))]
    public void H17_a_saved_rule_fires_at_power_on(string version)
    {
        using var bench = With(version).Send("20 0c").Wait(100).Send(Flipper0, "20 0b").Wait(100).Close(0).Restart().Wait(5);
        Assert.True(bench.Card.Coil(0).IsHigh);
        Assert.Empty(bench.Chain.Abuses);
    }

    [Theory]
    [MemberData(nameof(BothFamilies))]
    public void H18_a_bounce_during_a_hold_starts_a_full_kick(string version)
    {
        using var bench = With(version).Send("20 14 00 01 1e 74").Close(0).Wait(100).Open(0).Wait(0.3).Close(0).Wait(2);
        Assert.Equal(2, bench.Card.Coil(0).Kicks);
        Assert.Equal(1, bench.Duty(0, 25));
    }
}
