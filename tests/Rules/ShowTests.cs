namespace Backbox.Tests.Rules;

public class ShowTests
{
    [Fact]
    public void A_show_covers_its_modes_lights_until_it_ends()
    {
        using var rules = Scripted.Start(
            """
            light.arrow:set("blue")
            wait_for(show(function() light.arrow:set("red") wait(200) end))
            log("over")
            """
        );
        Assert.Equal("#ff0000", rules.Light("arrow"));
        rules.Table.Wait(200.Ms());
        Assert.Equal("#0000ff", rules.Light("arrow"));
        Assert.Equal(["over"], rules.Said);
    }

    [Fact]
    public void A_chase_moves_one_light_a_step_and_ends_with_its_mode()
    {
        using var rules = Scripted.Start("mode('m', function() show.chase(light.strip, 'red') end):start()");
        rules.Ask("repeat until show.beat(100) % 4 == 0 wait(50)");
        string[] frames =
        [
            rules.Pattern("strip"),
            .. Enumerable.Range(0, 2).Select(_ => rules.Ask("wait(100)") + rules.Pattern("strip")),
        ];
        Assert.Equal(["*...*...", ".*...*..", "..*...*."], frames);
        rules.Ask("mode.m:stop() wait(50)");
        Assert.Equal("........", rules.Pattern("strip"));
    }

    [Fact]
    public void Shows_that_begin_at_different_times_are_in_step()
    {
        using var rules = Scripted.Start(
            """
            show.flash(light.lane_1, { time = "9s" }) show.chase({ light.strip[1], light.strip[2] })
            wait(337)
            show.flash(light.lane_2, { time = "9s" }) show.chase({ light.strip[3], light.strip[4] })
            """
        );
        rules.Ask("wait(600) show.beat(100) wait(50)");
        var seen = Enumerable
            .Range(0, 6)
            .Select(_ =>
                rules.Ask("wait(100)") + rules.Pattern("lane_1") + rules.Pattern("lane_2") + rules.Pattern("strip")[..4]
            );
        Assert.Equal(["***.*.", "...*.*"], seen.Distinct().Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_flash_flashes_as_often_as_asked()
    {
        using var rules = Scripted.Start("");
        rules.Ask("show.flash(light.arrow, { times = 4 })");
        var samples = string.Concat(Enumerable.Range(0, 150).Select(_ => rules.Ask("wait(10)") + rules.Pattern("arrow")));
        Assert.Equal(4, samples.Split('.', StringSplitOptions.RemoveEmptyEntries).Length);
    }

    [Theory]
    [InlineData("right", "1 2 3")]
    [InlineData("left", "3 2 1")]
    public void A_sweep_passes_over_lights_by_their_positions(string direction, string order)
    {
        using var rules = Scripted.Start($"sweep = show.sweep(light.tagged('lanes'), {{ direction = '{direction}' }})");
        var lit = new List<int>();
        while (rules.Ask("wait(10) return sweep.active") == "true")
        {
            lit.AddRange(Enumerable.Range(1, 3).Where(lane => rules.Pattern($"lane_{lane}") == "*"));
        }

        Assert.Equal(order, string.Join(' ', lit.Distinct()));
    }
}
