namespace Backbox.Tests.Rules;

public class ModeTests
{
    [Fact]
    public void Stopping_a_mode_undoes_all_that_it_started()
    {
        using var rules = Scripted.Start(
            """
            light.arrow:set("blue")
            mode("busy", { start_on = switch.gate, stop_on = switch.button }, function()
              switch.target:on_hit(function() after(500, function() log("late") end) end)
              every(400, function() log("beat") end)
              light.arrow:set("red")
              light.strip:blink("green", 100)
              coil.magnet:hold()
              wait(500)
              log("woken")
            end)
            """
        );
        Assert.True(rules.Table.Hit("gate").Hit("target").Coil("magnet").IsDriven);
        Assert.Equal("#ff0000", rules.Light("arrow"));

        rules.Table.Hit("button").Hit("target").Wait(1.Seconds());
        Assert.False(rules.Table.Coil("magnet").IsDriven);
        Assert.Equal(["#0000ff", "#000000", "#000000"], [rules.Light("arrow"), rules.Light("strip"), rules.Light("strip")]);
        Assert.Empty(rules.Said);
    }

    [Fact]
    public void A_higher_mode_covers_a_lower_even_with_off_until_it_clears()
    {
        using var rules = Scripted.Start(
            """
            mode("high", { priority = 200 }, function() light.arrow:off() wait_for("clear") light.arrow:clear() end):start()
            mode("low", function() light.arrow:set("red") end):start()
            """
        );
        Assert.Equal("#000000", rules.Light("arrow"));
        rules.Ask("emit('clear')");
        Assert.Equal("#ff0000", rules.Light("arrow"));
    }

    [Fact]
    public void A_mode_hears_the_end_of_the_ball_and_then_stops()
    {
        using var rules = Scripted.Start(
            """
            mode("m", function() on("ball_ended", function() log("heard") end) end):start()
            mode("lasting", { stop_on = false }, function() end):start()
            on(mode.m.stopped, function() log("stopped") end)
            """
        );
        rules.Table.Machine.Events.Post("ball_ended");
        Assert.Equal("false\ttrue", rules.Ask("wait(1) return mode.m.running, mode.lasting.running"));
        Assert.Equal(["heard", "stopped"], rules.Said);
    }

    [Fact]
    public void What_a_handler_starts_after_stopping_its_mode_comes_to_nothing()
    {
        using var rules = Scripted.Start(
            """
            mode("m", function(self)
              self:stop()
              light.arrow:set("red") coil.magnet:hold() after(1, function() log("timer") end)
              log("still running")
              wait(1)
              log("woken")
            end):start()
            """
        );
        Assert.Equal("#000000", rules.Light("arrow"));
        Assert.False(rules.Table.Coil("magnet").IsDriven);
        Assert.Equal(["still running"], rules.Said);
    }

    [Fact]
    public void A_running_mode_is_not_started_twice_and_starts_afresh_after_a_stop()
    {
        using var rules = Scripted.Start("mode('m', { start_on = { switch.gate, 'go' } }, function(_, why) log(why) end)");
        rules.Table.Hit("gate").Hit("gate");
        rules.Ask("mode.m:stop() emit('go', 'again')");
        Assert.Equal(["switch \"gate\"", "again"], rules.Said);
    }

    [Fact]
    public void A_coil_that_two_modes_hold_stays_on_until_both_have_stopped()
    {
        using var rules = Scripted.Start(
            "for _, name in ipairs { 'a', 'b' } do mode(name, function() coil.magnet:hold() end):start() end"
        );
        rules.Ask("mode.b:stop() wait(50)");
        Assert.True(rules.Table.Coil("magnet").IsDriven);
        rules.Ask("mode.a:stop() wait(50)");
        Assert.False(rules.Table.Coil("magnet").IsDriven);
    }

    [Fact]
    public void A_mode_that_fails_is_stopped_so_that_its_lights_do_not_stay_on()
    {
        using var rules = Scripted.Start(
            "mode('m', { start_on = switch.gate }, function() light.arrow:set('red') error('x') end)"
        );
        rules.Table.Hit("gate");
        Assert.Equal("#000000", rules.Light("arrow"));
        Assert.Equal("rules/main.lua:1: x", rules.TakeError());
    }
}
