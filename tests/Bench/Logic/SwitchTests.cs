using Backbox.Controller.Engine.Bench;

namespace Backbox.Tests.Bench.Logic;

public class SwitchTests
{
    private const string Matrix = "platforms: { 0: { type: opp, board: cobrapin_1 } }\nswitches: { lane: { at: 0-0-33 } }";

    [Fact]
    public void Hits_the_shortest_closure_and_bounces_are_counted_before_any_debounce()
    {
        using var builder = new Builder(Builder.CobraPin + "switches: { target: { at: 0-0-8, debounce: 200ms } }");
        builder.Tap(8, 40).Contact(8, true, 12).Contact(8, false, 4).Tap(8, 60);
        var target = Assert.Single(builder.Bench.Snapshot().Switches);
        Assert.Equal((3, 1, false), (target.Hits, target.Bounces, target.IsActive));
        Assert.InRange(target.Shortest!.Value, 10.Ms(), 14.Ms());
        Assert.Contains("target | 0-0-8 | - | 0 | - | 0", builder.Do("clear").Do("switches").Heard);
    }

    [Fact]
    public void An_input_with_no_name_shows_under_the_address_to_paste()
    {
        using var builder = new Builder(Builder.CobraPin).Contact(17, true).Do("switches");
        Assert.Contains("(not named) | 0-0-17 | ACTIVE | 1", builder.Heard);
        Assert.Contains("NAME: { at: 0-0-17 }", builder.Heard);
    }

    [Fact]
    public void The_input_that_watches_for_a_restart_counts_closures_and_claims_no_length()
    {
        using var builder = new Builder(Builder.CobraPin).Tap(27).Tap(27);
        Assert.Equal(
            new SwitchState("0-0-27", "0-0-27", false, false, 2, null, 0),
            Assert.Single(builder.Bench.Snapshot().Switches)
        );
    }

    [Fact]
    public void Watching_tells_each_change()
    {
        using var builder = new Builder(Matrix).Begin("watch 1s").Tap(33, 50).Tap(9).GoOn();
        Assert.Matches(
            @"lane \(0-0-33\) closed\n.*lane \(0-0-33\) opened after \d\dms\n.*0-0-9 \(not named\) closed",
            builder.Heard
        );
    }

    [Fact]
    public void The_matrix_is_drawn_in_the_silkscreens_numbers()
    {
        using var builder = new Builder(Matrix).Contact(33, true).Tap(49).Do("matrix");
        Assert.Contains("row 1 | [33]* |  41  | (49) |  57 ", builder.Heard);
    }

    [Fact]
    public void A_ghost_at_the_fourth_corner_draws_one_warning_that_names_the_suspects()
    {
        using var builder = new Builder(Matrix).Contact(33, true).Contact(36, true);
        for (var time = 0; time < 2; time++)
        {
            builder.Contact(60, false, 0).Contact(57, false).Contact(57, true, 0).Contact(60, true);
        }

        var warning = Assert.Single(builder.Notes, note => note.Kind == NoteKind.Warning).Text;
        Assert.Contains("lane (0-0-33), 0-0-36, 0-0-57, 0-0-60 are all closed", warning);
        Assert.Contains("0-0-57 and 0-0-60 closed at the same moment", warning);
        Assert.Contains("diode", builder.Do("matrix").Heard);
    }

    [Theory]
    [InlineData(Matrix)]
    [InlineData("platforms: { 0: { type: opp, board: cobrapin_1_active_high, matrix_polarity: closed_low } }")]
    public void Closed_switches_that_make_no_rectangle_draw_no_warning(string yaml)
    {
        using var builder = new Builder(yaml).Contact(33, true).Contact(36, true).Contact(57, true).Contact(61, true);
        Assert.Empty(builder.Notes);
        Assert.DoesNotContain("diode", builder.Do("matrix").Heard);
    }

    [Fact]
    public void The_link_shows_the_poll_rate_round_trips_and_errors()
    {
        using var builder = new Builder(
            "platforms: { 0: { type: opp, port: a, cards: [[input, input, input, input], [input, input, input, input]] } }"
        );
        var (board, polls) = (builder.Table.Machine.Boards[0], builder.Table.Machine.Boards[0].Polls);
        var link = builder.Wait(2.Seconds()).Bench.Snapshot().Links[0];
        Assert.Equal((board.Polls - polls) / 2.0, link.Latest.PollsPerSecond, tolerance: 5);

        // Two polls of seven bytes cannot go round in less than it takes to send them.
        Assert.InRange(link.Overall.Least, 1200.Us(), link.Overall.Mean);
        Assert.InRange(link.Overall.Most, link.Overall.Mean, 3.Ms());
        Assert.Equal(0, link.Overall.Errors);
        builder.Table.Cable("0").InjectToHost([0x20, 0x08, 0x55]);
        builder.Wait(1.Seconds());
        Assert.True(builder.Bench.LinkHistory("0").Sum(sample => sample.Errors) > 0);
        Assert.Contains("2 psoc cards on a", builder.Do("link").Heard);
    }

    [Fact]
    public void Watching_a_machine_in_play_allocates_nothing()
    {
        const string Yaml = Builder.CobraPin + "switches: { target: { at: 0-0-8 } }\ncoils: { knocker: { at: 0-0-4 } }";
        long Measure(bool isWatched)
        {
            using var table = new Table(new MachineFolder(Yaml));
            _ = isWatched ? new Workbench(table.Machine, new BenchOptions()) : null;
            table.Connect().Hit("target").Machine.Coils[0].Pulse();
            var before = table.Wait(12.Seconds()) is var _ ? GC.GetAllocatedBytesForCurrentThread() : 0;
            table.Hit("target").Machine.Coils[0].Pulse();
            table.Wait(1.Seconds());
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Measure(isWatched: true), 0, Measure(isWatched: false));
    }
}
