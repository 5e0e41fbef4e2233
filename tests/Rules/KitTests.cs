namespace Backbox.Tests.Rules;

public class KitTests
{
    private const string Lanes = """
        top = kit.lanes("top", { switches = { switch.ramp, switch.target, switch.exit }, lights = light.row, points = 10,
          on_complete = function() log("complete") end })
        """;

    [Fact]
    public void Lanes_light_change_with_the_flippers_and_complete()
    {
        using var rules = Scripted.Play(Lanes);
        var table = rules.Table;
        string After(string hit) => table.Hit(hit) is not null ? rules.Pattern("row") : "";
        Assert.Equal(
            ["*..", "*..", ".*.", "**.", "*.*"],
            new[] { "ramp", "ramp", "right_button", "ramp", "left_button" }.Select(After)
        );
        table.Hit("target").Wait(1.Seconds());
        Assert.Equal(("...", 30), (rules.Pattern("row"), table.Game.Player!.Score));
        Assert.Equal(["complete"], rules.Said);
    }

    [Fact]
    public void Each_players_lanes_are_their_own_and_outlast_a_reload()
    {
        using var rules = Scripted.Play(Lanes, players: 2);
        rules.Table.Hit("ramp").Drain().Plunge();
        Assert.Equal("...", rules.Pattern("row"));
        rules.Table.Hit("exit").Drain();
        Assert.True(rules.Load(Lanes));
        Assert.Equal(("1", "*.."), (rules.Ask("wait(50) return top:count()"), rules.Pattern("row")));
    }

    [Fact]
    public void Targets_in_order_take_only_the_next_and_can_be_spotted()
    {
        using var rules = Scripted.Play(
            """
            bank = kit.targets("abc", { switches = { switch.ramp, switch.target, switch.exit }, in_order = true, on_lit = log })
            mode("prize", { start_on = "abc_completed" }, function() log("prize") end)
            """
        );
        rules.Table.Hit("target").Hit("ramp");
        rules.Ask("bank:spot()");
        rules.Table.Hit("exit");
        Assert.Equal(["1", "2", "3", "prize"], rules.Said);
    }

    [Fact]
    public void A_combo_grows_while_shots_follow_quickly()
    {
        using var rules = Scripted.Play(
            """
            kit.combo("any", { shots = { switch.ramp, switch.target }, within = "2s", points = 100 })
            kit.combo("exact", { shots = { switch.ramp, switch.ramp, switch.target }, in_order = true, on_combo = function(n) log(n) end })
            """
        );
        Assert.Equal(600, rules.Table.Hit("ramp").Hit("ramp").Hit("ramp").Hit("target").Game.Player!.Score);
        Assert.Equal(600, rules.Table.Wait(3.Seconds()).Hit("ramp").Game.Player!.Score);
        Assert.Equal(["3"], rules.Said);
    }

    [Fact]
    public void A_timed_mode_ends_when_its_time_and_any_added_is_up()
    {
        using var rules = Scripted.Play(
            """
            kit.timed_mode("super_jets", { time = "5s", start_on = switch.ramp, on_timeout = function() log("over") end }, function(self)
              switch.target:on_hit(function() self:add_time("2s") end)
            end)
            """
        );
        rules.Table.Hit("ramp").Hit("target").Wait(6500.Ms());
        Assert.Equal(["Super jets"], rules.Cues("display", "text"));
        rules.Table.Wait(500.Ms());
        Assert.Equal(["over"], rules.Said);
        Assert.Empty(rules.Host.RunningModes);
    }

    [Theory]
    [InlineData(5, 600, "collected")]
    [InlineData(11, 0, "timed out")]
    public void A_hurry_up_is_worth_less_the_longer_it_takes(int seconds, long points, string outcome)
    {
        using var rules = Scripted.Play(
            """
            kit.hurry_up("hurry", { start_on = "go", shot = switch.ramp, from = 1000, to = 200, time = "10s",
              on_collect = function() log("collected") end, on_timeout = function() log("timed out") end })
            """
        );
        rules.Ask("emit('go')");
        Assert.Equal(points, rules.Table.Wait(seconds.Seconds()).Hit("ramp").Game.Player!.Score);
        Assert.Equal([outcome], rules.Said);
    }

    [Theory]
    [InlineData(0, "ramp", 500)]
    [InlineData(0, "target", 0)]
    [InlineData(11, "ramp", 0)]
    public void A_skill_shot_must_be_the_first_thing_hit_and_soon(int seconds, string first, long points)
    {
        using var rules = Scripted.Play("kit.skill_shot('skill', { shot = switch.ramp, points = 500 })");
        Assert.Equal(points, rules.Table.Wait(seconds.Seconds()).Hit(first).Hit("ramp").Game.Player!.Score);
    }

    [Fact]
    public void The_third_ball_in_a_lit_lock_starts_multiball()
    {
        using var rules = Scripted.Play(
            "kit.lock('lock', { device = ball_device.lock, light_on = switch.target, on_lock = log })"
        );
        var table = rules.Table.Shoot("lock").Hit("target").Shoot("lock").Plunge().Hit("target").Shoot("lock").Plunge();
        Assert.Equal((2, 1), (table.Steel.CountIn("lock"), table.Steel.OnPlayfield));
        Assert.Equal((0, 3), (table.Hit("target").Shoot("lock").Steel.CountIn("lock"), table.Steel.OnPlayfield));
        Assert.Equal(["1", "2"], rules.Said);
    }

    [Fact]
    public void A_scoop_that_holds_one_ball_locks_by_counting()
    {
        using var rules = Scripted.Play("kit.lock('lock', { device = ball_device.scoop, balls = 2 })");
        Assert.Equal(1, rules.Table.Shoot("scoop").Steel.OnPlayfield);
        Assert.Equal(2, rules.Table.Shoot("scoop").Steel.OnPlayfield);
    }

    [Theory]
    [InlineData("kit.lanes('x', {})", "\"x\" needs the option \"switches\"")]
    [InlineData("kit.targets('x', { switches = switch.gate, lights = light.strip })", "\"x\" has 1 switches but 8 lights")]
    [InlineData(
        "kit.lock('x', { device = switch.gate })",
        "expected a ball_device, or a list or group of them, but got switch \"gate\""
    )]
    public void A_mistake_is_reported_at_the_builders_line(string line, string error)
    {
        using var rules = new Scripted(new MachineFolder(Scripted.Yaml));
        Assert.False(rules.Load($"\n{line}\n"));
        Assert.Equal($"rules/main.lua:2: {error}", rules.TakeError());
    }
}
