namespace Backbox.Tests.Rules;

public class DeviceTests
{
    [Fact]
    public void A_switch_fires_a_coil_through_a_handler()
    {
        using var rules = Scripted.Start("switch.target:on_hit(function() coil.knocker:pulse() end)");
        Assert.Equal(2, rules.Table.Hit("target").Hit("target").Coil("knocker").Kicks);
    }

    [Fact]
    public void A_switch_tells_of_hits_releases_and_long_presses()
    {
        using var rules = Scripted.Start(
            """
            switch.gate:on_hit(function(gate) log("hit", gate.name, gate.active) end)
            switch.gate:on_release(function() log("released", switch.gate.active) end)
            switch.gate:on_held("1s", function() log("held") end)
            """
        );
        rules.Table.Hit("gate").Wait(2.Seconds()).Close("gate").Wait(3.Seconds());
        Assert.Equal(["hit gate true", "released false", "hit gate true", "held"], rules.Said);
    }

    [Fact]
    public void A_flipper_enabled_before_the_board_is_ready_is_armed_when_it_is()
    {
        using var rules = new Scripted(new MachineFolder(Scripted.Yaml));
        Assert.True(rules.Load("flipper.left:enable() assert(flipper.left.enabled)"));
        Assert.True(rules.Table.Connect().Close("button").Wait(100.Ms()).Coil("flipper").IsDriven);
        rules.Ask("flipper.left:disable()");
        Assert.False(rules.Table.Wait(50.Ms()).Coil("flipper").IsDriven);
    }

    [Fact]
    public void A_refused_pulse_is_a_warning_with_its_line_and_the_handler_goes_on()
    {
        using var rules = Scripted.Start(
            """
            switch.target:on_hit(function()
              local done, reason = coil.knocker:pulse("200ms")
              log(done, reason ~= nil)
            end)
            """
        );
        Assert.Equal(0, rules.Table.Hit("target").Coil("knocker").Kicks);
        Assert.Contains(
            "rules/main.lua:2: coil \"knocker\" was not pulsed: 200ms is over its max_pulse of 50ms",
            rules.Table.Log
        );
        Assert.Equal(["false true"], rules.Said);
    }

    [Theory]
    [InlineData("error('broken')", "broken")]
    [InlineData("wait(20) error('broken')", "broken")]
    [InlineData("while true do end", "stopped, because it ran too long")]
    public void A_magnet_is_released_when_the_handler_that_turned_it_on_fails_or_hangs(string ending, string message)
    {
        using var rules = Scripted.Start($"switch.target:on_hit(function()\n coil.magnet:hold()\n {ending}\n end)");
        Assert.False(rules.Table.Hit("target").Coil("magnet").IsDriven);
        Assert.StartsWith($"rules/main.lua:3: {message}", rules.TakeError());
    }

    [Fact]
    public void A_magnet_whose_handler_waits_for_ever_is_released_at_the_default_limit()
    {
        using var rules = Scripted.Start("coil.magnet:hold() wait_for('never') coil.magnet:release()");
        Assert.True(rules.Table.Wait(59.Seconds()).Coil("magnet").IsDriven);
        Assert.False(rules.Table.Wait(2.Seconds()).Coil("magnet").IsDriven);
        Assert.Contains(rules.Table.Log, line => line.Contains("max_hold of 60s"));
    }

    [Fact]
    public void A_failing_handler_leaves_alone_a_hold_that_another_began()
    {
        using var rules = Scripted.Start("coil.magnet:hold() switch.target:on_hit(function() coil.magnet:hold() error('x') end)");
        Assert.True(rules.Table.Hit("target").Coil("magnet").IsDriven);
        rules.TakeError();
        rules.Ask("coil.magnet:release()");
        Assert.False(rules.Table.Wait(50.Ms()).Coil("magnet").IsDriven);
    }

    [Theory]
    [InlineData("'red'", "#ff0000")]
    [InlineData("'#102030'", "#102030")]
    [InlineData("0x405060", "#405060")]
    public void A_light_takes_a_colour_in_any_form_and_reads_it_back(string colour, string shown)
    {
        using var rules = Scripted.Start($"light.arrow:set({colour}) log(('#%06x'):format(light.arrow.colour))");
        Assert.Equal(shown, rules.Light("arrow"));
        Assert.Equal([shown], rules.Said);
    }

    [Fact]
    public void A_row_is_one_light_and_also_a_list()
    {
        using var rules = Scripted.Start("light.strip:set('blue') light.strip[2]:set('red') light.strip[#light.strip]:off()");
        Assert.Equal(["#0000ff", "#ff0000", "#000000"], new[] { 1, 2, 8 }.Select(number => rules.Light("strip", number)));
        Assert.Equal("8\tnil", rules.Ask("local n = 0 for _ in ipairs(light.strip) do n = n + 1 end return n, light.strip[9]"));
    }

    [Fact]
    public void A_tag_names_a_group_that_acts_as_one()
    {
        using var rules = Scripted.Start(
            """
            light.tagged("lanes"):set("green")
            listening = switch.tagged("lanes"):on_hit(function(lane) log(lane.name) end)
            """
        );
        rules.Table.Hit("lane_3").Hit("target").Hit("lane_1");
        rules.Ask("listening:cancel()");
        rules.Table.Hit("lane_2");
        Assert.Equal(["lane_3", "lane_1"], rules.Said);
        Assert.Equal(["#00ff00", "#000000"], [rules.Light("lane_2"), rules.Light("arrow")]);
    }

    [Fact]
    public void A_servo_moves_and_goes_limp()
    {
        using var rules = Scripted.Start(
            "servo.head:move_to(0.25)",
            "platforms: { 0: { type: opp, serial: 0 } }\nservos: { head: { at: 0-0-10 } }"
        );
        Assert.Equal(0.25, rules.Table.Machine.Servos["head"].Position);
        Assert.Equal("nil", rules.Ask("servo.head:off() return servo.head.position"));
    }

    [Theory]
    [InlineData("switch.targte", "there is no switch \"targte\"; did you mean \"target\"?")]
    [InlineData("output.fan", "there is no output \"fan\"")]
    [InlineData("coil.knocker:puls()", "coil \"knocker\" has no \"puls\"; did you mean \"pulse\"?")]
    [InlineData("coil.knocker.pulse()", "call \"pulse\" with a colon, as in coil:pulse()")]
    [InlineData("switch.gate.active = true", "\"active\" of switch \"gate\" cannot be assigned to")]
    [InlineData("light.arrow:set('yelow')", "\"yelow\" is not a colour's name or of the form #rrggbb; did you mean \"yellow\"?")]
    [InlineData("light.arrow:set(-1)", "expected a colour, such as \"red\", \"#ff8000\" or 0xff8000, but got -1")]
    [InlineData("light.tagged('lane')", "no light has the tag \"lane\"; did you mean \"lanes\"?")]
    [InlineData("switch.gate:on_hit(coil.knocker)", "expected a function, such as function() ... end, but got coil \"knocker\"")]
    [InlineData("wait('soon')", "expected a time, such as 250, \"250ms\", \"2.5s\" or \"1min\", but got \"soon\"")]
    [InlineData("wait(0/0)", "expected a time")]
    [InlineData("wait_for(coil.knocker)", "expected a switch, an event's name or a list of them, but got coil \"knocker\"")]
    [InlineData("mode('m', { priorty = 1 }, print)", "there is no option \"priorty\"; did you mean \"priority\"?")]
    [InlineData("score = 0", "\"score\" is part of Backbox and cannot be assigned to")]
    public void A_mistake_is_explained_at_its_line(string line, string message)
    {
        using var rules = new Scripted(new MachineFolder(Scripted.Yaml));
        Assert.False(
            rules.Load($"-- first\n{(line.EndsWith(')') || line.Contains(" = ") ? line : "local _ = " + line)}\nlog('after')")
        );
        Assert.StartsWith($"rules/main.lua:2: {message}", rules.TakeError());
    }

    [Fact]
    public void Nothing_managed_is_allocated_by_handlers_coils_lights_or_timers()
    {
        using var rules = Scripted.Start(
            """
            switch.target:on_hit(function() coil.knocker:pulse() light.arrow:set("red") wait(5) light.arrow:off() end)
            every(20, function() for i = 1, #light.strip do light.strip[i]:set(math.random(0xffffff)) end end)
            """,
            Scripted.Yaml.Replace("serial: 0", "port: /dev/ttyACM0")
        );
        long Play()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var hit = 0; hit < 50; hit++)
            {
                rules.Table.Hit("target");
                rules.Host.CollectInSlack();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Play();
        Assert.Equal(0, Play());
        Assert.Equal(100, rules.Table.Coil("knocker").Kicks);
    }

    [Fact]
    public void Habits_from_elsewhere_work_or_get_the_way_out()
    {
        using var rules = Scripted.Start("");
        Assert.Equal("3", rules.Ask("#light:tagged('lanes')"));
        Assert.Contains("a colour is one value", rules.ErrorOf("light.arrow:set(255, 0, 0)"));
        Assert.Contains("game.player_defaults { ramps = 0 }", rules.ErrorOf("player.ramps = player.ramps + 1"));
    }
}
