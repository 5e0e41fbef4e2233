using Backbox.Platforms.Links.Memory;
using Backbox.Platforms.Opp.Emulator;
using static Backbox.Tests.Opp.Emulator.Bench;

namespace Backbox.Tests.Opp.Emulator;

public sealed class TransportTests
{
    private static readonly string Poll = Frames("20 08 a5 5a a5 5a", "20 19 a5 5a a5 5a a5 5a a5 5a") + " ff";
    private static readonly string Paint = Frames($"20 40 00 00 01 2c 00 64 {Repeat("ff 20 f0", 100)}");

    [Fact]
    public void An_STM32_asks_for_one_step_for_a_reply_and_none_for_a_write()
    {
        using var bench = With("2.3.0.5", "08 01 0a 05");
        Assert.Equal(Time.Never, bench.Write(Paint).Due);
        Assert.Equal(bench.Wait(1).Now + 50.Us(), bench.Write($"{Poll} {Paint}").Due);
        Assert.Equal(Time.Never, bench.Wait(0.05).Due);
        Assert.Equal(19, Bytes(bench.Take()).Length);
        Assert.Equal(bench.Wait(1).Now + 250.Us(), bench.Write($"{Paint} ff").Due);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(16)]
    public void A_PSoC_chain_answers_at_the_pace_of_its_line(int cards)
    {
        using var bench = Chain(cards);
        var (start, steps) = (bench.Now, 0);
        bench.Write(Frames(Enumerable.Range(0, cards).Select(card => $"2{card:x} 08 a5 5a a5 5a")));
        for (; bench.Due != Time.Never; steps++)
        {
            bench.Wait((bench.Due - bench.Now).TotalMilliseconds);
        }

        Assert.Equal(Frames(Enumerable.Range(0, cards).Select(card => $"2{card:x} 08 ff ff 0f 0f")), bench.Take());
        Assert.InRange((bench.Now - start).TotalMilliseconds, cards * 0.69, (cards * 0.9) + 0.1);
        Assert.InRange(steps, 1, 3 * cards);
    }

    [Theory]
    [InlineData("2.3.0.5", "08 01 0a 05")]
    [InlineData("1.0.0.4", "01 03 05 04")]
    public void A_busy_card_allocates_nothing(string version, string wings)
    {
        var chain = new EmulatedChain(Setup(version, wings));
        var (host, device) = MemoryLink.CreatePair("host");
        using var link = host;
        chain.Accept(device);
        host.Write(Bytes($"f0 ff {Frames("20 14 01 01 05 04")}"));
        var round = Bytes($"{Poll} {Frames("20 13 07 00 00 55 00")} {(version[0] == '2' ? Paint : "")}");
        var (buffer, allocated) = (new byte[64], 0L);
        for (var i = 0; i < 200; i++)
        {
            allocated = i == 100 ? GC.GetAllocatedBytesForCurrentThread() : allocated;
            chain.Cards[0].SetSwitch(1, i % 8 < 4);
            host.Write(round);
            chain.Step((5 * i).Ms());
            while (host.Read(buffer) > 0) { }
        }

        Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(25, chain.Cards[0].Coil(1).Kicks);
    }

    [Theory]
    [InlineData("2.3.0.5", 1)]
    [InlineData("1.0.0.4", 1)]
    [InlineData("1.0.0.4", 3)]
    [InlineData("0.1.1.0", 16)]
    public void The_resync_recovers_from_a_cut_anywhere_and_is_no_abuse(string version, int cards)
    {
        var traffic = Bytes($"f0 ff {Frames("20 08 a5 5a a5 5a", $"2{cards - 1:x} 14 00 02 0a 00")} ff");
        var inventory = $"f0 {string.Concat(Enumerable.Range(0, cards).Select(card => $"2{card:x} "))}ff";
        for (var cut = 0; cut <= traffic.Length; cut++)
        {
            using var bench = new Bench(default, [.. Enumerable.Repeat(Setup(version) with { Serial = 0x20 }, cards)]);
            bench.Write(Hex(traffic.AsSpan(0, cut))).Wait(10);
            if (cut == traffic.Length)
            {
                bench.Restart();
            }

            bench.Write($"{Repeat("00", 8)} ff {Repeat("00", 100)}").Wait(3);
            for (var write = 0; write < 7 * cards; write++)
            {
                bench.Write(Repeat("ff", 16)).Wait(3);
            }

            bench.Wait(50).Take();
            Assert.Equal(inventory, bench.Write("f0 ff").Wait(20).Take());
            Assert.Empty(bench.Chain.Abuses);
        }
    }

    [Fact]
    public void A_fade_with_a_damaged_length_swallows_tens_of_kilobytes()
    {
        using var bench = With("2.3.0.5", "08 01 02 02").Write("20 40 00 00 80 03 00 00").Write(Repeat("00", 1000)).Wait(5);
        Assert.Equal("", bench.Read("02"));
        Assert.Equal("02 03 00 05", bench.Write(Repeat("00", 32_000)).Wait(50).Read("02"));
    }

    [Fact]
    public void Four_replies_fit_in_an_STM32s_pass_and_five_come_back_as_garbage()
    {
        using var bench = With("2.3.0.5");
        var reply = Frames("20 02 02 03 00 05");
        Assert.Equal(Repeat(reply, 4), bench.Send(Enumerable.Repeat("20 02 00 00 00 00", 4)).Take());
        Assert.Empty(bench.Chain.Abuses);
        Assert.DoesNotContain(reply, bench.Send(Enumerable.Repeat("20 02 00 00 00 00", 5)).Take());
        Assert.Contains("H4", Assert.Single(bench.Chain.Abuses));
    }

    [Fact]
    public void Reading_timestamps_overflows_the_buffer()
    {
        using var bench = With("2.3.0.5").Send("20 1a");
        Assert.DoesNotContain("20 1a", bench.Take());
        Assert.Collection(bench.Chain.Abuses, first => Assert.Contains("1a", first), next => Assert.Contains("H4", next));
    }

    [Theory]
    [InlineData(145, 1)]
    [InlineData(146, 0)]
    public void An_STM32_loses_what_comes_after_1023_bytes_of_one_burst(int fillers, int kicks)
    {
        using var bench = With("2.3.0.5").Send([.. Enumerable.Repeat("20 14 00 02 0a 00", fillers), "20 07 00 01 00 01"]).Wait(5);
        Assert.Equal((kicks, 1 - kicks), (bench.Card.Coil(0).Kicks, bench.Chain.Abuses.Count));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_STM32s_port_may_vanish_when_it_restarts(bool dropsUsb)
    {
        using var bench = With(Setup("2.3.0.5") with { RestartDropsUsb = dropsUsb }).Send("20 04");
        Assert.Equal(!dropsUsb, bench.IsConnected);
        bench.Reopen();
        Assert.Equal("02 03 00 05", bench.Read("02"));
    }

    [Fact]
    public void A_PSoC_without_an_address_answers_to_00_and_passes_writes_on()
    {
        using var bench = With(Setup("1.0.0.4") with { Serial = 9 }).Restart();
        Assert.Equal(Frames("00 00 00 00 00 09"), bench.Write(Repeat("00", 7)).Wait(5).Take());
        Assert.Equal("20 07 00 01 00 01 d1", bench.Send("20 07 00 01 00 01").Wait(5).Take());
        Assert.Equal(0, bench.Card.Coil(0).Kicks);
    }

    [Fact]
    public void A_PSoC_forwards_command_0a_by_its_length()
    {
        using var bench = Chain(1);
        Assert.Equal("21 0a 01 02 03", bench.Write("21 0a 01 02 03 04").Wait(5).Take());
    }

    [Fact]
    public void Pass_through_lasts_until_65_ff_in_a_row_reset_the_card()
    {
        using var bench = Chain(1).Send("20 18");
        var anything = $"{Repeat("ff", 64)} 01 20 02 f0 {Repeat("ff", 65)}";
        Assert.Equal(anything, bench.Write(anything).Wait(20).Take());
        Assert.Equal("a5 a5 a5 a5", bench.Read("02"));
        Assert.Equal("f0 20 ff", bench.Write("01 f0 ff").Wait(5).Take());
    }

    [Fact]
    public void A_card_in_its_bootloader_breaks_the_chain_though_the_cards_before_it_obey()
    {
        using var bench = Chain(3).Send("21 05").Send("20 07 00 01 00 01", "22 07 00 01 00 01");
        Assert.Equal("", bench.Read("02"));
        Assert.Equal([true, false, false], bench.Chain.Cards.Select(card => card.Coil(0).Kicks > 0));
    }

    [Fact]
    public void A_port_has_one_STM32_or_up_to_16_PSoC_cards()
    {
        Assert.Throws<ArgumentException>(() => new EmulatedChain());
        Assert.Throws<ArgumentException>(() => new EmulatedChain(Setup("1.0.0.4"), Setup("2.3.0.5")));
        Assert.Throws<ArgumentException>(() => Chain(17));
    }

    private static Bench Chain(int cards) => With([.. Enumerable.Repeat(Setup("1.0.0.4"), cards)]);
}
