using Backbox.Platforms.Opp.Protocol;
using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

public sealed class SolenoidTests
{
    private const string Kick0 = "20 07 00 01 00 01";

    [Theory]
    [InlineData("1.0.0.4", "04", 4 / 17.0, 16)]
    [InlineData("2.2.0.3", "04", 4 / 17.0, 16)]
    [InlineData("2.3.0.0", "04", 0.3, 272)]
    [InlineData("2.3.0.5", "04", 0.25, 136)]
    [InlineData("2.3.0.5", "84", 0.25, 136)]
    [InlineData("2.4.0.0", "84", 7 / 32.0, 119)]
    public void Each_firmware_has_its_own_hold(string version, string duty, double share, int pulses)
    {
        using var bench = With(version).Send($"20 14 00 00 0a {duty}", Kick0).Wait(20);
        var edges = bench.Card.Coil(0).RisingEdges;
        Assert.Equal(share, bench.Duty(0), 1e-6);
        Assert.Equal(pulses, bench.Card.Coil(0).RisingEdges - edges);
        Assert.Equal(1, bench.Card.Coil(0).Kicks);
    }

    [Theory]
    [InlineData("0.1.1.0", "05 0a 00", 9.5)]
    [InlineData("0.2.0.0", "05 0a 00", 28.3)]
    [InlineData("0.1.1.0", "09 0a 0f", 9.5 + 15)]
    [InlineData("0.2.0.0", "09 0a 0f", 10)]
    [InlineData("0.3.0.0", "21 3c 00", 59.5)]
    [InlineData("0.3.0.1", "21 3c 00", 28.3)]
    public void A_mode_works_only_from_the_version_that_brought_it(string version, string config, double onMs)
    {
        using var bench = With(version).Send($"20 14 00 {config}").Close(0).Wait(30).Open(0).Wait(200);
        Assert.Equal(onMs, bench.Card.Coil(0).OnTime.TotalMilliseconds, 1.0);
    }

    [Theory]
    [InlineData("2.3.0.5", 10)]
    [InlineData("2.4.0.0", 42)]
    public void Bit_7_lengthens_a_delay_from_2_4(string version, int delayMs)
    {
        using var bench = With(version).Send("20 14 00 0a 14 85", Kick0).Wait(delayMs - 1.5);
        Assert.False(bench.Card.Coil(0).IsDriven);
        Assert.True(bench.Wait(1).Card.Coil(0).IsHigh);
    }

    [Theory]
    [InlineData("0.2.0.6", true)]
    [InlineData("0.2.0.7", false)]
    public void Early_firmware_keeps_a_held_coil_on_when_it_is_unmapped(string version, bool staysOn)
    {
        using var bench = With(version).Send("20 14 00 04 00 00", "20 17 10 00").Close(16).Wait(10);
        Assert.Equal(staysOn, bench.Send("20 17 10 80").Open(16).Wait(100).Card.Coil(0).IsHigh);
    }

    [Theory]
    [InlineData("02 00 00")]
    [InlineData("06 32 00")]
    [InlineData("22 32 00")]
    public void Some_kicks_last_one_pass(string config)
    {
        using var bench = With("2.3.0.5").Send($"20 14 00 {config}", Kick0).Wait(100);
        var coil = bench.Card.Coil(0);
        Assert.Equal((50.Us(), 1, 1, 20_150.Us()), (coil.OnTime, coil.Kicks, coil.RisingEdges, coil.LastHigh));
    }

    [Theory]
    [InlineData("2.3.0.5", 0)]
    [InlineData("1.0.0.4", 1)]
    public void An_STM32_never_sees_a_kick_that_is_cleared_in_the_same_packet(string version, int kicks)
    {
        using var bench = With(version).Send("20 14 00 02 14 00", Kick0, "20 07 00 00 00 01");
        Assert.Equal(kicks, bench.Card.Coil(0).Kicks);
    }

    [Fact]
    public void A_hold_lasts_until_every_mapped_switch_is_open()
    {
        using var bench = With("2.3.0.5").Send("20 14 00 04 00 00", "20 17 10 00", "20 17 11 00", "20 17 11 01");
        Assert.True(bench.Close(16).Close(17).Wait(5).Open(16).Wait(5).Card.Coil(0).IsHigh);
        Assert.False(bench.Open(17).Wait(0.1).Card.Coil(0).IsHigh);
        Assert.Equal(1, bench.Card.Coil(1).Kicks);
    }

    [Fact]
    public void A_matrix_switch_has_one_solenoid_among_the_first_eight()
    {
        using var bench = With("2.3.0.5", "01 01 04 05").Send($"20 06 {Repeat("02 05 00", 16)}");
        bench.Send("20 17 20 00", "20 17 20 09", "20 17 21 02", "20 17 21 83").Close(32).Close(33).Wait(10);
        Assert.Equal([1], Enumerable.Range(0, 16).Where(solenoid => bench.Card.Coil(solenoid).Kicks > 0));
        Assert.Equal(["card 0: matrix input 32 will fire solenoid 1, not 9"], bench.Chain.Abuses);
    }

    [Theory]
    [InlineData("0.2.0.3", 0)]
    [InlineData("0.2.0.4", 1)]
    public void Use_matrix_works_only_from_saved_settings(string version, int kicks)
    {
        var saved = new Dictionary<int, SolenoidConfig> { [0] = new(SolenoidMode.UseMatrix | SolenoidMode.AutoClear, 10, 5) };
        using var bench = With(Setup(version, "01 01 05 04") with { Solenoids = saved }).Send("20 14 01 12 0a 06");
        bench.Close(37).Close(38).Wait(10);
        Assert.Equal((kicks, 0), (bench.Card.Coil(0).Kicks, bench.Card.Coil(1).Kicks));
    }

    [Fact]
    public void Kick_power_leaves_the_hold_alone_and_is_not_saved()
    {
        using var bench = With("2.3.0.0").Send("20 14 00 00 64 04", "20 1b 0f 00", Kick0);
        Assert.Equal(0.5, bench.Duty(0, 64));
        Assert.Equal(0.3, bench.Wait(50).Duty(0), 1e-6);
        bench.Send("20 0c").Wait(100).Send("20 0b").Wait(100).Restart();
        Assert.Equal(1, bench.Send(Kick0).Duty(0, 64));
    }

    [Theory]
    [InlineData("2.0.0.4", "08 01 02 02", 1, 0)]
    [InlineData("2.0.0.5", "08 01 02 02", 1, 1)]
    [InlineData("2.3.0.5", "08 01 02 02", 0, 0)]
    [InlineData("2.3.0.5", "0d 01 02 02", 0, 0)]
    public void Use_switch_needs_a_wing_that_gives_the_solenoid_an_input(string version, string wings, int solenoid, int kicks)
    {
        using var bench = With(version, wings).Send($"20 14 0{solenoid} 01 0a 00").Close(solenoid).Wait(5);
        Assert.Equal(kicks, bench.Card.Coil(solenoid).Kicks);
    }

    [Theory]
    [InlineData("2.3.0.5", "08 02 02 02", false)]
    [InlineData("2.3.0.5", "0d 02 02 02", false)]
    [InlineData("2.4.0.0", "0d ff 02 02", true)]
    public void Solenoids_run_only_with_a_solenoid_wing(string version, string wings, bool runs)
    {
        using var bench = With(version, wings).Send(Kick0);
        Assert.Equal(runs, bench.Card.Coil(0).Kicks > 0);
    }

    [Theory]
    [InlineData("0.3.0.1")]
    [InlineData("1.0.0.0")]
    [InlineData("1.0.0.4")]
    [InlineData("2.2.0.3")]
    [InlineData("2.3.0.0")]
    [InlineData("2.3.0.5")]
    public void A_lease_has_next_to_no_gap_and_ends_by_itself(string version)
    {
        using var bench = With(version);
        for (var renewal = 0; renewal < 10; renewal++)
        {
            bench.Write(Frames("20 14 00 02 fa 00", Kick0)).Wait(100);
        }

        Assert.InRange(bench.Card.Coil(0).OnTime.TotalMilliseconds, 990, 1000);
        Assert.False(bench.Wait(155).Card.Coil(0).IsDriven);
        Assert.Empty(bench.Chain.Abuses);
    }
}
