namespace Backbox.Tests.Rules;

public class SchedulingTests
{
    [Fact]
    public void Timers_ring_at_their_times_and_ties_in_the_order_set()
    {
        using var rules = Scripted.Start(
            """
            local start = now()
            for _, time in ipairs { "0.3s", 100, "1min", "100ms", 200 } do
              after(time, function() log(time, now() - start) end)
            end
            after(150, function() log("cancelled") end):cancel()
            """
        );
        rules.Table.Wait(61.Seconds());
        Assert.Equal(["100 100", "100ms 100", "200 200", "0.3s 300", "1min 60000"], rules.Said);
    }

    [Fact]
    public void Many_timers_ring_in_order_whichever_are_cancelled()
    {
        using var rules = Scripted.Start(
            """
            local handles, last = {}, 0
            rung = 0
            for i = 1, 600 do
              local time = math.random(500)
              handles[i] = after(time, function() assert(time >= last and i % 3 > 0) last, rung = time, rung + 1 end)
            end
            for i = 3, 600, 3 do handles[i]:cancel() end
            """
        );
        Assert.Equal("400", rules.Ask("wait(600) return rung"));
    }

    [Fact]
    public void Every_keeps_its_beat_and_never_overlaps_itself()
    {
        using var rules = Scripted.Start("local start = now() beat = every(100, function() log(now() - start) wait(150) end)");
        rules.Ask("wait(600) beat:cancel() wait(600)");
        Assert.Equal(["100", "300", "500"], rules.Said);
    }

    [Fact]
    public void Every_skips_the_beats_that_a_stalled_loop_missed()
    {
        using var rules = Scripted.Start("beats = 0 every(100, function() beats = beats + 1 end)");
        rules.Table.Machine.Step(rules.Table.Now + 450.Ms());
        rules.Table.Machine.Step(rules.Table.Now + 451.Ms());
        Assert.Equal("1", rules.Ask("beats"));
    }

    [Fact]
    public void Wait_for_gives_what_came_first_or_nil()
    {
        using var rules = Scripted.Start(
            """
            log(wait_for({ switch.target, switch.gate }, "1s") == switch.gate)
            log(wait_for({ switch.target, "jackpot" }))
            log(wait_for(switch.target, 100))
            """
        );
        rules.Table.Hit("gate");
        rules.Ask("emit('jackpot', 5, 'x') wait(200)");
        Assert.Equal(["true", "jackpot 5 x", "nil"], rules.Said);
    }

    [Fact]
    public void Handlers_run_by_priority_then_as_registered_and_before_emit_returns()
    {
        using var rules = Scripted.Start(
            """
            on("e", function() log("base 1") end)
            mode("low", { priority = -1 }, function() on("e", function() log("low") end) end):start()
            mode("high", { priority = 200 }, function() on("e", function() log("high") wait(1) log("later") end) end):start()
            on("e", function(value) log("base", value) on("e", function() log("too new") end) end)
            emit("e", 2)
            log("done")
            """
        );
        Assert.Equal(["high", "base 1", "base 2", "low", "done", "later"], rules.Said);
    }

    [Fact]
    public void The_engines_events_arrive_with_their_devices_lists_and_fields()
    {
        using var rules = Scripted.Start("on('e', function(device, ...) log(device == switch.gate, ...) end)");
        var machine = rules.Table.Machine;
        machine.Events.Post(
            "e",
            machine.Switches["gate"],
            3,
            1.5,
            null,
            new[] { "a" },
            new Dictionary<string, object?> { ["b"] = true }
        );
        rules.Table.Wait(1.Ms());
        Assert.Equal(["true 3 1.5 nil { \"a\" } { b = true }"], rules.Said);
    }

    [Fact]
    public void A_handler_that_fails_is_reported_briefly_and_the_others_still_run()
    {
        using var rules = Scripted.Start(
            """
            switch.target:on_hit(function() local nothing; nothing.field = 1 end)
            switch.target:on_hit(function() coil.knocker:pulse() end)
            """
        );
        Assert.Equal(3, rules.Table.Hit("target").Hit("target").Hit("target").Coil("knocker").Kicks);
        Assert.Equal(3, rules.Errors.Count);
        Assert.Single(rules.Table.Log, "rules/main.lua:1: attempt to index a nil value (local 'nothing')");
        Assert.Equal(("rules/main.lua", 1), (Assert.Single(rules.Host.RecentErrors).File, rules.Host.RecentErrors[0].Line));
        rules.Errors.Clear();
    }

    [Fact]
    public void An_event_that_leads_back_to_itself_is_cut_short()
    {
        using var rules = Scripted.Start("on('e', function()\n emit('e')\n end)");
        rules.Ask("emit('e')");
        Assert.StartsWith("rules/main.lua:2: handlers have set each other off 20 deep", rules.TakeError());
    }

    [Fact]
    public void A_scripts_own_coroutine_may_wait()
    {
        using var rules = Scripted.Start(
            """
            local count = coroutine.wrap(function(n) while true do wait(10) n = n + coroutine.yield(n) end end)
            log(count(1), count(2))
            """
        );
        Assert.Equal(["1 3"], rules.Said);
    }

    [Fact]
    public void The_prompt_shows_results_and_errors_and_may_wait()
    {
        using var rules = Scripted.Start("total = 7");
        Assert.Equal("8\tswitch \"gate\"\t{ 1, x = { \"y\" } }", rules.Ask("total + 1, switch.gate, { 1, x = { 'y' } }"));
        Assert.Equal("500", rules.Ask("local start = now() wait(500) return now() - start"));
        Assert.Equal("unexpected symbol near <eof>", rules.ErrorOf("total = "));
        Assert.Equal("no", rules.ErrorOf("error('no')"));
    }

    [Fact]
    public void Require_loads_a_file_once_however_it_was_saved()
    {
        using var rules = new Scripted(
            new MachineFolder(Scripted.Yaml).Write(
                "rules/modes/café.lua",
                [0xff, 0xfe, .. System.Text.Encoding.Unicode.GetBytes("log('é')\r\nreturn function()\rerror('x')\r\nend")]
            )
        );
        Assert.True(rules.Load("fail = require 'modes.café' assert(fail == require 'modes/café')"));
        Assert.Equal(["é"], rules.Said);
        Assert.Equal("rules/modes/café.lua:3: x", rules.ErrorOf("fail()"));
        Assert.StartsWith("there is no file", rules.ErrorOf("require '../machine'"));
        Assert.StartsWith("there is no file", rules.ErrorOf("require 'os'"));
    }

    [Fact]
    public void A_machine_with_no_rules_file_has_empty_rules()
    {
        using var rules = new Scripted(new MachineFolder(Scripted.Yaml));
        Assert.True(rules.Host.Load());
        Assert.Equal("2", rules.Ask("1 + 1"));
    }
}
