namespace Backbox.Tests.Opp.Driver;

public class SwitchTests
{
    public static TheoryData<string> Families => Machines.Families;

    [Theory]
    [InlineData("2.3.0.5", "matrix_strobe_low, matrix_return")]
    [InlineData("2.3.0.5", "matrix_strobe, matrix_return")]
    [InlineData("2.1.0.0", "matrix_strobe_low, matrix_return")]
    [InlineData("1.0.0.4", "matrix_return, matrix_strobe")]
    public void Each_kind_of_matrix_reads_the_right_way_up(string firmware, string wings)
    {
        using var table = Table.Start(
            $$"""
            platforms: { 0: { type: opp, port: ttyA, firmware: {{firmware}}, cards: [[input, input, {{wings}}]] } }
            switches: { a: { at: 0-0-33 }, opto: { at: 0-0-90, normally_closed: true } }
            """
        );
        var changes = table.RecordSwitches();
        Assert.DoesNotContain(table.Machine.Switches, each => each.IsActive);

        table.Hit("a").Hit("opto");

        Assert.Equal(["+a", "-a", "+opto", "-opto"], changes);
    }

    [Fact]
    public void Closed_low_reads_zero_as_closed_whatever_the_wing()
    {
        using var table = Table.Start(
            """
            platforms: { 0: { type: opp, port: ttyA, family: psoc, matrix_polarity: closed_low } }
            switches: { a: { at: 0-0-33, normally_closed: true } }
            """
        );
        var changes = table.RecordSwitches();
        Assert.False(table.Machine.Switches["a"].IsActive);

        table.Card().SetSwitch(89, true);
        table.Wait(30.Ms());

        Assert.Equal(["+a"], changes);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_switch_that_is_closed_at_start_is_active_but_no_hit(string firmware)
    {
        using var table = new Table(new MachineFolder(Machines.Small(firmware)));
        var changes = table.RecordSwitches();

        table.Close("target").Connect();

        Assert.True(table.Machine.Switches["target"].IsActive);
        Assert.Empty(changes);
    }

    [Fact]
    public void An_stm32_is_polled_a_thousand_times_a_second_with_a_pattern()
    {
        using var table = Table.Start(Machines.Small("2.3.0.5"));
        var writes = table.RecordWrites();

        table.Wait(1.Seconds());

        Assert.InRange(
            writes.Count(write => new[] { write }.Hex().EndsWith("20 08 a5 5a a5 5a 47 ff", StringComparison.Ordinal)),
            1000,
            1001
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(16)]
    public void Every_card_of_a_chain_is_polled_in_every_round_back_to_back(int cards)
    {
        using var table = Table.Start(
            $$"""
            platforms: { 0: { type: opp, port: ttyA, family: psoc } }
            switches: { far: { at: 0-{{cards - 1}}-5 } }
            """
        );
        var (writes, changes) = (table.RecordWrites(), table.RecordSwitches());

        table.Hit("far").Wait(940.Ms());

        Assert.Equal(["+far", "-far"], changes);
        Assert.InRange((writes.Count * table.Machine.Boards[0].RoundTrip).TotalMilliseconds, 980, 1020);
        Assert.All(writes, write =>
            Assert.Equal(Enumerable.Range(0x20, cards), write[..^1].Chunk(7).Select(frame => (int)frame[0]))
        );
    }

    [Fact]
    public void Switches_that_spell_the_polls_pattern_are_not_taken_for_a_restart()
    {
        var switches = string.Join(", ", Enumerable.Range(0, 32).Select(n => $"s{n}: {{ at: 0-0-{n} }}"));
        using var table = Table.Start(
            $"platforms: {{ 0: {{ type: opp, port: ttyA, family: psoc }} }}\nswitches: {{ {switches} }}"
        );
        var closed = Enumerable.Range(0, 32).Where(n => (0xa55aa55a >> n & 1) == 0).Select(n => $"s{n}").ToList();

        closed.ForEach(name => table.Close(name));
        table.Wait(100.Ms());

        Assert.Equal(closed, table.Machine.Switches.Where(each => each.IsActive).Select(each => each.Name));
        Assert.Equal(0, table.Machine.Boards[0].Restarts);
    }

    [Theory]
    [InlineData(17)]
    [InlineData(23)]
    public void An_input_with_no_switch_on_it_shows_under_its_address_even_the_one_that_watches_for_restarts(int input)
    {
        using var table = Table.Start(Machines.Small("2.3.0.5"));
        var seen = new List<(string, bool)>();
        table.Machine.SpareInputChanged += (address, closed) => seen.Add((address, closed));

        table.Card().SetSwitch(input, true);
        table.Wait(200.Ms()).Card().SetSwitch(input, false);
        table.Wait(20.Ms());

        Assert.Equal([($"0-0-{input}", true), ($"0-0-{input}", false)], seen);
        Assert.Equal(0, table.Machine.Boards[0].Restarts);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void From_an_idle_step_to_a_switch_that_fires_a_coil_nothing_is_allocated(string firmware)
    {
        using var table = Table.Start(Machines.Small(firmware)).Arm();
        var kicker = table.Machine.Coils["kicker"];
        table.Machine.SwitchChanged += changed => _ = changed.IsActive ? kicker.Pulse() : null;
        table.Hit("target").Hit("button").Wait(1.Seconds());
        var (kicks, before) = (table.Coil("kicker").Kicks, GC.GetAllocatedBytesForCurrentThread());

        table.Hit("target").Hit("button").Wait(1.Seconds());

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(kicks + 2, table.Coil("kicker").Kicks);
    }
}
