using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

public sealed class FlashTests
{
    [Theory]
    [InlineData("2.3.0.5", "0c 0e 0b", "02 03 02 01", "00 00 00 07", false)]
    [InlineData("1.0.0.4", "0c 0e 0b", "02 03 02 01", "00 00 00 07", false)]
    [InlineData("2.3.0.5", "0e", "01 01 02 02", "00 00 00 07", false)]
    [InlineData("2.3.0.5", "0e 0b", "01 01 02 02", "00 00 00 07", true)]
    [InlineData("1.0.0.4", "0e 0b", "02 02 02 02", "00 00 00 07", true)]
    [InlineData("2.3.0.5", "0c", "02 02 02 02", "ff ff ff ff", false)]
    [InlineData("1.0.0.4", "0c", "02 02 02 02", "00 00 00 07", false)]
    [InlineData("2.4.0.0", "0c 0e 0b", "01 01 02 02", "00 00 00 07", false)]
    public void The_order_decides_what_is_kept(string version, string commands, string wings, string serial, bool isAbuse)
    {
        using var bench = With(Setup(version) with { Serial = 7 });
        foreach (var command in commands.Split(' '))
        {
            bench.Send(command == "0e" ? "20 0e 02 03 02 01" : $"20 {command}").Wait(100);
        }

        bench.Restart().Write("f0 ff").Wait(5);
        Assert.Equal((wings, serial, isAbuse), (bench.Read("0d"), bench.Read("00"), bench.Chain.Abuses.Any()));
    }

    [Fact]
    public void New_wings_are_reported_at_once_but_the_pins_stay()
    {
        using var bench = With("2.3.0.5").Send("20 0e 02 02 02 02");
        Assert.Equal(("02 02 02 02", "ff ff 0f 0f"), (bench.Read("01"), bench.Read("08")));
    }

    [Fact]
    public void A_PSoCs_serial_number_is_blank_at_zero_and_is_set_once()
    {
        using var bench = With("1.0.0.4");
        Assert.Equal("00 00 00 00", bench.Read("00"));
        Assert.Equal("", bench.Send("20 03 00 00 00 09").Wait(100).Take());
        Assert.StartsWith("20 03 00 00 00 09", bench.Send("20 03 00 00 00 05").Wait(5).Take());
        Assert.Empty(bench.Chain.Abuses);
    }

    [Fact]
    public void An_STM32_takes_what_came_during_a_flash_write_in_one_pass()
    {
        using var bench = With("2.3.0.5").Send("20 03 00 00 00 09").Send("20 08 00 00 00 00").Send("20 08 00 00 00 00");
        Assert.Equal("", bench.Take());
        Assert.Equal("20 08 ff ff 0f 0f 99 20 08 00 00 00 00 8d", bench.Wait(20).Take());
        Assert.Collection(bench.Chain.Abuses, first => Assert.Contains("100 ms", first), next => Assert.Contains("twice", next));
    }

    [Fact]
    public void A_PSoC_keeps_only_eight_bytes_during_a_flash_write()
    {
        using var bench = With("1.0.0.4").Send("20 0c").Write(Repeat("ff", 20)).Wait(100);
        Assert.Equal(Repeat("ff", 8), bench.Take());
        Assert.Equal(2, bench.Chain.Abuses.Count);
    }

    [Theory]
    [InlineData("1.0.0.4", true)]
    [InlineData("2.3.0.5", false)]
    [InlineData("2.4.0.0", true)]
    public void The_bootloader_says_nothing_until_a_power_cycle(string version, bool hasBootloader)
    {
        using var bench = With(version).Send("20 05");
        Assert.Equal(hasBootloader ? "" : "f0 20 ff", bench.Write("f0 ff").Wait(5).Take());
        Assert.Equal("f0 20 ff", bench.Restart().Write("f0 ff").Wait(5).Take());
    }

    [Theory]
    [InlineData(90, "f0 20 ff")]
    [InlineData(110, "")]
    public void A_PSoC_whose_pin_7_is_low_for_100_ms_at_power_on_stays_in_its_bootloader(int lowMs, string inventory)
    {
        using var bench = With("1.0.0.4", "02 01 02 02").Close(7).Restart().Wait(lowMs).Open(7);
        Assert.Equal(inventory, bench.Write("f0 ff").Wait(5).Take());
    }
}
